#include "api/call.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/body.h"
#include "api/chip_document.h"
#include "api/idempotency.h"
#include "api/input.h"
#include "api/motion.h"
#include "api/reply.h"
#include "api/routes.h"
#include "storage/rigs.h"

enum call_stage call_fail(struct call *call, const struct error *error)
{
    reply_problem(&call->reply, error, NULL);
    return CALL_REPLY;
}

/* An operation may have made a richer problem document of its own. */
static enum call_stage refuse(struct call *call)
{
    return call->reply.status >= 400 ? CALL_REPLY : call_fail(call, &call->error);
}

bool call_match(struct call *call)
{
    if (routes_match(call) && input_only(input_query(call), call->route->query))
        return true;
    refuse(call);
    return false;
}

size_t call_body_limit(const struct call *call)
{
    return call->route->flags & ROUTE_TAKES_FILE ? BODY_MAX_FILE_SIZE : BODY_MAX_JSON_SIZE;
}

const char *call_idempotency_key(const struct call *call)
{
    return call->route->flags & ROUTE_CHANGES ? call->request.idempotency_key : NULL;
}

static bool read_body(struct call *call)
{
    if (call->route->flags & ROUTE_TAKES_FILE)
        return true;
    call->body = body_parse(call->request.body, &call->error);
    return call->body &&
           (call->route->flags & ROUTE_CHECKS_FIELDS || input_only(input_body(call), call->route->fields));
}

/* The chip is named in the path, or in the body of a request for a copy. */
static const char *chip_name(const struct call *call)
{
    const json_t *name = json_object_get(call->path, "chip");
    if (!name && call->route->chip_field)
        name = json_object_get(call->body, call->route->chip_field);
    return json_string_value(name);
}

enum call_stage call_prepare(struct call *call, struct store *store)
{
    if (call_idempotency_key(call) && !idempotency_replay(call, store))
        return refuse(call);
    if (call->reply.status)
        return CALL_REPLY;
    if (!read_body(call))
        return refuse(call);
    if (chip_name(call) && !catalog_find_board(store, chip_name(call), &call->board_id, &call->error)) {
        if (call->route->chip_field)
            error_in_field(&call->error, call->route->chip_field);
        return refuse(call);
    }
    return CALL_OPERATE;
}

static void drop_drafts(struct call *call)
{
    rig_free(call->draft);
    rig_free(call->created);
    call->draft = call->created = call->rig = NULL;
}

static bool take_board(struct call *call, struct rig *rig)
{
    /* It may have been renamed while this request waited for it. */
    if (strcmp(rig->name, chip_name(call)) != 0)
        return error_set(&call->error, ERROR_NOT_FOUND, "chip-not-found", "The chip has been renamed.");
    rig_touch(rig, call->request.now_ms);
    call->published = call->rig = rig;
    if (call->route->flags & ROUTE_CHANGES_BOARD)
        call->rig = call->draft = rig_draft(rig, &call->error);
    return call->rig != NULL;
}

static enum call_stage abort_change(struct call *call)
{
    drop_drafts(call);
    call->starts_job = call->cancels_job = false;
    return refuse(call);
}

enum call_stage call_operate(struct call *call, struct rig *rig, struct store *store)
{
    call->store = store;
    if ((rig && !take_board(call, rig)) || !call->route->operate(call))
        return abort_change(call);
    if (call->draft || call->created || call->write)
        return CALL_WRITE;
    return call->feed.poll ? CALL_STREAM : CALL_REPLY;
}

bool call_write(struct store *store, void *context, struct error *error)
{
    struct call *call = context;
    bool written = (!call->draft || rigs_save(store, call->draft, &call->error)) &&
                   (!call->created || rigs_save(store, call->created, &call->error)) &&
                   (!call->write || call->write(call, store)) &&
                   (!call_idempotency_key(call) || call->starts_job || idempotency_remember(call, store));
    if (!written)
        *error = call->error;
    return written;
}

enum call_stage call_conclude(struct call *call, struct rig *rig, const struct error *failure)
{
    if (failure) {
        call->error = *failure;
        call->deleted.count = 0;
        return abort_change(call);
    }
    if (call->draft) {
        rig_mark_saved(call->draft);
        rig_publish(rig, call->draft);
        call->draft = NULL;
    }
    drop_drafts(call);
    return call->starts_job ? CALL_ADVANCE : CALL_REPLY;
}

enum stop_reason call_advance(struct call *call, struct rig *rig)
{
    /* A job's target means nothing on a timeline that has started again. */
    return rig->epoch == call->job.epoch ? motion_slice(rig, &call->job.goal) : STOP_CANCELLED;
}

static void stop_job(struct call *call, struct rig *rig, enum stop_reason reason)
{
    call->starts_job = false;
    motion_end_job(rig, reason);
    rig_touch(rig, call->request.now_ms);
}

enum call_stage call_finish_job(struct call *call, struct rig *rig, enum stop_reason reason)
{
    stop_job(call, rig, reason);
    call->rig = call->draft = rig_draft(rig, &call->error);
    return call->draft && reply_chip(call, NULL) ? CALL_WRITE : abort_change(call);
}

void call_abandon_job(struct call *call, struct rig *rig)
{
    stop_job(call, rig, STOP_CANCELLED);
    call->rig = rig;
    if (!reply_chip(call, NULL))
        refuse(call);
}

void call_free(struct call *call)
{
    drop_drafts(call);
    json_decref(call->path);
    json_decref(call->query);
    json_decref(call->body);
    free(call->deleted.ids);
    buffer_free(&call->reply.body);
}
