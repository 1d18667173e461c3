/* Has submissions graded that were stored and then left with no grade, by a crash or a full disk. */
#pragma once

#include <stdatomic.h>

#include "daemon/engine.h"

/* It starts zeroed. */
struct backlog {
    struct ticket ticket; /* a call with no client */
    int64_t started_ms;
    int64_t next_look; /* on the steady clock */
    atomic_bool is_busy;
};

/* For engine_sweep(). */
void backlog_sweep(struct engine *engine);
