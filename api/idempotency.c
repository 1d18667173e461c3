#include "api/idempotency.h"

#include <stdio.h>
#include <string.h>

#include "api/reply.h"
#include "core/base/hash.h"
#include "storage/replies.h"

#define KEY_MAX_LENGTH 255

static int64_t fingerprint(const struct request *request)
{
    uint64_t hash = hash_add(HASH_START, request->method, strlen(request->method) + 1);
    hash = hash_add(hash, request->target, strlen(request->target) + 1);
    return (int64_t)hash_add(hash, request->body.data, request->body.size);
}

bool idempotency_replay(struct call *call, struct store *store)
{
    const char *key = call->request.idempotency_key;
    if (!*key || strlen(key) > KEY_MAX_LENGTH)
        return error_set(&call->error, ERROR_UNREADABLE, "bad-idempotency-key",
                         "An Idempotency-Key has 1 to %d characters.", KEY_MAX_LENGTH);
    struct stored_reply stored = {0};
    bool usable = replies_find(store, key, call->request.now_ms, &stored, &call->error);
    if (usable && stored.status && stored.fingerprint != fingerprint(&call->request))
        usable = error_set(&call->error, ERROR_IMPOSSIBLE, "idempotency-key-reused",
                           "This Idempotency-Key was used for another request; give each its own.");
    if (!usable || !stored.status) {
        buffer_free(&stored.body);
        return usable;
    }
    call->reply.status = stored.status;
    call->reply.content_type = stored.body.size ? JSON_CONTENT_TYPE : NULL;
    call->reply.body = stored.body;
    if (*stored.location)
        reply_header(&call->reply, "Location", "%s", stored.location);
    reply_header(&call->reply, "Idempotent-Replayed", "true");
    return true;
}

bool idempotency_remember(struct call *call, struct store *store)
{
    const struct reply *reply = &call->reply;
    struct stored_reply stored = {fingerprint(&call->request), reply->status, .body = reply->body};
    for (size_t i = 0; i < reply->header_count; i++)
        if (strcmp(reply->headers[i].name, "Location") == 0)
            snprintf(stored.location, sizeof stored.location, "%s", reply->headers[i].value);
    return replies_save(store, call->request.idempotency_key, call->request.now_ms, &stored, &call->error);
}
