#include "daemon/backlog.h"

#include "api/classroom/regrading.h"
#include "daemon/registry.h"

#define LOOK_PERIOD (2 * SECOND)
/* A younger submission is most likely being graded for its own request. */
#define ABANDONED_AFTER_MS 60000

static void finish(void *context)
{
    struct backlog *backlog = context;
    call_free(&backlog->ticket.call);
    atomic_store(&backlog->is_busy, false);
}

void backlog_sweep(struct engine *engine)
{
    struct backlog *backlog = &engine->backlog;
    int64_t now_ms = clock_unix_ms();
    if (atomic_load(&backlog->is_busy) || clock_steady() < backlog->next_look)
        return;
    backlog->next_look = clock_steady() + LOOK_PERIOD;
    if (!backlog->started_ms)
        backlog->started_ms = now_ms;
    backlog->ticket = (struct ticket){.client = {.socket = -1, .connection = backlog, .resume = finish}};
    if (!backlog_begin(&backlog->ticket.call, engine->sweeper,
                       MAX(backlog->started_ms, now_ms - ABANDONED_AFTER_MS))) {
        call_free(&backlog->ticket.call);
        return;
    }
    atomic_store(&backlog->is_busy, true);
    engine_adopt_chore(engine, &backlog->ticket);
}
