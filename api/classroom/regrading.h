/* Grading stored submissions: an assignment's again, or those that a crash or a full disk left with none. */
#pragma once

#include "api/call.h"

/* Gives a zeroed call, which has no client, the chore of grading what was submitted before `before_ms` and
 * still has no grade. False if there is nothing to do; the call has to be freed either way. */
bool backlog_begin(struct call *call, struct store *store, int64_t before_ms);
