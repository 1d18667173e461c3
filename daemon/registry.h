/* What the engine shares with its slots. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "daemon/backlog.h"
#include "daemon/engine.h"
#include "storage/footprint.h"

/* Whether a slot's board could leave memory. */
enum standing {
    STANDING_UNLOADED,
    STANDING_IN_USE,
    STANDING_RUNNING,
    STANDING_IDLE,
    STANDING_EVICTED,
    STANDING_COUNT
};

/* The boards in memory. */
struct residents {
    size_t budget;
    struct footprint used;
    size_t leaving; /* of that, by evicted boards */
    size_t freed;   /* since memory was last returned to the system */
    size_t counts[STANDING_COUNT];
    TAILQ_HEAD(, slot) idle; /* the longest unused first */
    uint64_t histories_shed;
};

struct engine {
    struct store *store; /* the writer's */
    struct store *sweeper;
    struct writer *writer;
    struct workers *workers;
    struct backlog backlog;
    atomic_uint_fast64_t cycles_simulated;

    /* Guards all below, and the mailbox of every slot. It may be held while waking a task. */
    pthread_mutex_t lock;
    pthread_cond_t emptied;
    void *slots; /* a tsearch() tree, by board id */
    void *keys;  /* the same, of tickets by Idempotency-Key */
    size_t slot_count, ticket_count;
    struct ticket_queue heavy; /* large scenarios that wait for room */
    size_t heavy_weight;       /* of those that run */
    struct residents residents;
    bool draining;
};

/* The ticket's reply is ready. Boards that it deleted are told first. */
void engine_finish(struct ticket *ticket);
/* Takes a ticket whose call has a chore and no client. */
void engine_adopt_chore(struct engine *engine, struct ticket *ticket);
/* A board that the ticket wanted is gone, so its chips have to be looked up again. */
void engine_retry(struct ticket *ticket);
