#include "daemon/writer.h"

#include <pthread.h>
#include <stdlib.h>

STAILQ_HEAD(commit_queue, commit);

struct writer {
    struct store *store;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t has_work;
    struct commit_queue queue;
    bool stopping;
};

static void write_batch(struct store *store, struct commit_queue *batch)
{
    struct error error;
    struct commit *commit = NULL;
    bool begun = store_begin_batch(store, &error);
    STAILQ_FOREACH (commit, batch, link)
        commit->failed = begun && !store_apply(store, commit->change, commit->context, &commit->error);
    bool written = begun && store_end_batch(store, &error);
    while ((commit = STAILQ_FIRST(batch))) {
        STAILQ_REMOVE_HEAD(batch, link);
        if (!written) {
            commit->failed = true;
            commit->error = error;
        }
        commit->done(commit);
    }
}

static void *write_batches(void *context)
{
    struct writer *writer = context;
    pthread_mutex_lock(&writer->lock);
    while (!writer->stopping || !STAILQ_EMPTY(&writer->queue)) {
        if (STAILQ_EMPTY(&writer->queue)) {
            pthread_cond_wait(&writer->has_work, &writer->lock);
            continue;
        }
        struct commit_queue batch = STAILQ_HEAD_INITIALIZER(batch);
        STAILQ_CONCAT(&batch, &writer->queue);
        pthread_mutex_unlock(&writer->lock);
        write_batch(writer->store, &batch);
        pthread_mutex_lock(&writer->lock);
    }
    pthread_mutex_unlock(&writer->lock);
    return NULL;
}

struct writer *writer_start(struct store *store, struct error *error)
{
    struct writer *writer = calloc(1, sizeof *writer);
    if (writer) {
        writer->store = store;
        pthread_mutex_init(&writer->lock, NULL);
        pthread_cond_init(&writer->has_work, NULL);
        STAILQ_INIT(&writer->queue);
        if (pthread_create(&writer->thread, NULL, write_batches, writer) == 0)
            return writer;
    }
    free(writer);
    error_set(error, ERROR_UNAVAILABLE, "no-thread", "The writer thread could not be started.");
    return NULL;
}

void writer_stop(struct writer *writer)
{
    if (!writer)
        return;
    pthread_mutex_lock(&writer->lock);
    writer->stopping = true;
    pthread_cond_signal(&writer->has_work);
    pthread_mutex_unlock(&writer->lock);
    pthread_join(writer->thread, NULL);
    free(writer);
}

void writer_submit(struct writer *writer, struct commit *commit)
{
    pthread_mutex_lock(&writer->lock);
    STAILQ_INSERT_TAIL(&writer->queue, commit, link);
    pthread_cond_signal(&writer->has_work);
    pthread_mutex_unlock(&writer->lock);
}
