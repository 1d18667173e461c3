/* A repeated Idempotency-Key gets the first reply again. A refusal changed nothing, so it is not kept. */
#pragma once

#include "api/call.h"

/* Puts the earlier reply into the call, if there is one. */
bool idempotency_replay(struct call *call, struct store *store);
/* Stores the reply in the same transaction as its change. */
bool idempotency_remember(struct call *call, struct store *store);
