/* The one thread that writes the database. It commits whatever has queued up with a single sync. */
#pragma once

#include <sys/queue.h>

#include "storage/store.h"

struct commit {
    store_change *change;
    void *context;
    /* Called on the writer's thread once the change is on disk, or has failed. */
    void (*done)(struct commit *commit);
    void *owner;
    bool failed;
    struct error error;
    STAILQ_ENTRY(commit) link;
};

struct writer;

/* From here until writer_stop(), the store is the thread's alone. */
struct writer *writer_start(struct store *store, struct error *error);
/* Finishes what is queued. Takes NULL. */
void writer_stop(struct writer *writer);
void writer_submit(struct writer *writer, struct commit *commit);
