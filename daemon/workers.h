/* The threads that run tasks. A task runs on one of them at a time, for about a millisecond at most. */
#pragma once

#include <sys/queue.h>

#include "daemon/clock.h"
#include "daemon/timer_heap.h"
#include "storage/store.h"

/* What a task returns, if not a time on the steady clock at which to run again or TIME_NEVER. */
enum {
    TASK_GONE = -1, /* it may have been freed */
    TASK_URGENT = -2,
    TASK_BUSY = -3, /* it has more to do, in turn with the other busy ones */
};

struct task {
    struct timer timer; /* first, so that a timer is its task */
    int64_t (*run)(struct task *task, struct store *reader);
    enum {
        TASK_ASLEEP,
        TASK_TIMED,
        TASK_IN_URGENT_QUEUE,
        TASK_IN_BUSY_QUEUE,
        TASK_RUNNING,
        TASK_RUN_AGAIN
    } state;
    TAILQ_ENTRY(task) link;
};

struct workers;

/* Each worker has its own connection for reading the database. */
struct workers *workers_start(const char *database, struct error *error);
/* No task may be left. Takes NULL. */
void workers_stop(struct workers *workers);

/* Has the task run soon, ahead of the busy ones; once more, if it is running now. */
void workers_wake(struct workers *workers, struct task *task);
