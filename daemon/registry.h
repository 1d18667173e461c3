/* What the engine shares with its slots. */
#pragma once

#include <pthread.h>

#include "daemon/engine.h"

struct engine {
    struct store *store; /* the writer's */
    struct store *sweeper;
    struct writer *writer;
    struct workers *workers;

    /* Guards all below, and the mailbox of every slot. It may be held while waking a task. */
    pthread_mutex_t lock;
    pthread_cond_t emptied;
    void *slots; /* a tsearch() tree, by board id */
    void *keys;  /* the same, of tickets by Idempotency-Key */
    size_t slot_count, ticket_count;
    bool draining;
};

/* The ticket's reply is ready. Boards that it deleted are told first. */
void engine_finish(struct ticket *ticket);
/* A board that the ticket wanted is gone, so its chips have to be looked up again. */
void engine_retry(struct ticket *ticket);
