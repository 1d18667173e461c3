/* Has submissions graded that were stored and then left with no grade, by a crash or a full disk. */
#pragma once

#include "daemon/engine.h"

/* It starts zeroed. */
struct backlog {
    struct ticket ticket; /* a call with no client */
    int64_t started_ms;
    int64_t next_look; /* on the steady clock */
    bool is_busy;      /* guarded by the engine's lock */
};

/* For engine_sweep(). */
void backlog_sweep(struct engine *engine);
