/* One request on its way through the API. The host decides on which thread and when each stage runs:
 *
 *   call_match      finds the route, from the method and the target alone
 *   call_prepare    reads the body and finds the board that the route takes
 *   call_operate    runs the operation, on a draft of the board if the route changes it
 *   call_write      saves the change, within a batch
 *   call_conclude   publishes the draft once the batch is on disk, or throws it away
 *   call_advance    runs one slice of a job; after the last one, call_finish_job leads to call_write again
 *
 * From call_operate to call_conclude the host keeps everyone else off the board. */
#pragma once

#include <jansson.h>

#include "api/feed.h"
#include "storage/catalog.h"

/* What the host does next. */
enum call_stage { CALL_REPLY, CALL_OPERATE, CALL_WRITE, CALL_ADVANCE, CALL_STREAM };

/* The host owns all of this. A header that is absent is NULL. */
struct request {
    const char *method;
    const char *target; /* the path and the query, as sent */
    struct span body;
    const char *idempotency_key, *last_event_id;
    int64_t now_ms; /* Unix time */
};

#define REPLY_MAX_HEADERS 4

struct reply {
    int status;
    const char *content_type;
    struct buffer body;
    size_t header_count;
    struct {
        const char *name;
        char value[128];
    } headers[REPLY_MAX_HEADERS];
};

/* A run that goes on for more than one slice. */
struct job {
    struct goal goal;
    uint64_t epoch;
    int64_t timeout_ms; /* of wall time; 0 for none */
};

struct call {
    struct request request;
    struct reply reply;
    struct error error;

    const struct route *route;
    json_t *path, *query; /* the parameters of each, as objects of strings */
    json_t *body;         /* unless the route takes a file */
    int64_t board_id;     /* the board that it takes, or 0 */

    /* For the operation */
    struct store *store; /* for reading */
    struct rig *rig;     /* the board taken, or a draft of it */
    const struct rig
        *published; /* the board taken, which has the trace and the serial log that a draft lacks */

    /* From the operation */
    struct rig *draft, *created;
    bool (*write)(struct call *call, struct store *store); /* a change other than saving those two */
    struct board_ids deleted;
    bool starts_job, cancels_job;
    struct job job;
    struct feed feed;
};

bool call_match(struct call *call);
size_t call_body_limit(const struct call *call);
/* The request's Idempotency-Key if it counts on this route. The host runs one call with a key at a time. */
const char *call_idempotency_key(const struct call *call);
enum call_stage call_prepare(struct call *call, struct store *store);
/* `rig` is the board of `board_id`, or NULL. */
enum call_stage call_operate(struct call *call, struct rig *rig, struct store *store);
/* A store_change. */
bool call_write(struct store *store, void *context, struct error *error);
enum call_stage call_conclude(struct call *call, struct rig *rig, const struct error *failure);

enum stop_reason call_advance(struct call *call, struct rig *rig);
enum call_stage call_finish_job(struct call *call, struct rig *rig, enum stop_reason reason);
/* Ends a job whose board has been deleted. */
void call_abandon_job(struct call *call, struct rig *rig);

/* Replaces the reply with a problem document. */
enum call_stage call_fail(struct call *call, const struct error *error);
void call_free(struct call *call);
