/* Carries calls through their stages on the workers and the writer, and keeps the boards that are in use. */
#pragma once

#include "api/call.h"
#include "daemon/stream.h"
#include "daemon/workers.h"
#include "daemon/writer.h"

/* One call in the engine's hands. */
struct ticket {
    struct task task; /* first, so that a task is its ticket */
    struct call call;
    /* The connection is suspended until the engine resumes it, which is the last thing it does to a ticket.
     */
    struct stream_client client;
    struct stream *stream; /* set if the reply is one; the caller releases it */

    struct engine *engine;
    struct commit commit;
    STAILQ_ENTRY(ticket) link;
    STAILQ_HEAD(ticket_queue, ticket) repeats; /* that wait for this one, having the same Idempotency-Key */
    bool holds_key;
    size_t lent_count; /* the first so many of the boards that it wants wait for it */
};

struct engine;

/* Opens the database, and resumes the chips that were running. */
struct engine *engine_start(const char *database, struct error *error);
/* Answers every call, ends every stream and saves every board. Later calls are refused. */
void engine_drain(struct engine *engine);
/* Takes NULL. */
void engine_free(struct engine *engine);

/* Suspends the connection and takes the call, which call_match() has passed. False once draining has begun.
 */
bool engine_submit(struct engine *engine, struct ticket *ticket);
/* Has the chips whose ttl has run out deleted. To be called a few times a second, from one thread. */
void engine_sweep(struct engine *engine);
