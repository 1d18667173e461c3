#include "api/scenarios/local.h"

#include <ctype.h>
#include <string.h>

#include "api/reply.h"

static void append_escaped(struct buffer *target, const char *text)
{
    for (; *text; text++) {
        if (isalnum((unsigned char)*text))
            buffer_append(target, text, 1);
        else
            buffer_printf(target, "%%%02X", (unsigned char)*text);
    }
}

void local_add_query(struct buffer *query, const char *key, const char *value)
{
    buffer_printf(query, "&%s=", key);
    append_escaped(query, value);
}

static void append_target(struct buffer *target, const struct rig *rig, const struct local_request *request)
{
    if (rig && strncmp(request->route, "/v1", strlen("/v1")) != 0) {
        buffer_append_text(target, "/v1/chips/");
        buffer_append_text(target, rig->name);
    }
    buffer_append_text(target, request->route);
    if (request->name) {
        buffer_append_byte(target, '/');
        /* With no name at all, the path would be that of a list. */
        append_escaped(target, *request->name ? request->name : " ");
    }
    if (request->query)
        buffer_printf(target, "?%s", request->query);
}

static bool carry_out(struct call *call, struct rig *rig, const struct local_request *request)
{
    if (!call_match(call) || call_prepare_for(call, rig ? rig->rack : NULL) != CALL_OPERATE)
        return false;
    enum call_stage stage = request->is_recorded ? call_operate(call, NULL) : call_operate_in_place(call);
    if (request->created && call->created_count)
        *request->created = call->created[--call->created_count];
    if (stage == CALL_WRITE)
        call_conclude(call, NULL);
    return call->reply.status < 400;
}

bool local_call(struct rig *rig, struct local_request request, struct error *error)
{
    struct buffer target = {0};
    struct buffer body = {0};
    append_target(&target, rig, &request);
    if (request.body)
        append_json(&body, request.body);
    struct call call = {
        .request = {request.method, target.data, request.body ? span_of(&body) : request.file}};
    bool done =
        target.failed || body.failed ? error_out_of_memory(&call.error) : carry_out(&call, rig, &request);
    if (!done) {
        *error = call.error;
    } else if (request.reply) {
        *request.reply = call.reply.body;
        call.reply.body = (struct buffer){0};
    }
    call_free(&call);
    buffer_free(&target);
    buffer_free(&body);
    return done;
}

json_t *local_get(struct rig *rig, const char *route, const char *name, struct error *error)
{
    struct buffer reply = {0};
    if (!local_call(rig, (struct local_request){"GET", route, name, .reply = &reply}, error))
        return NULL;
    json_t *document = json_loadb(reply.data, reply.size, JSON_ALLOW_NUL, NULL);
    if (!document)
        error_out_of_memory(error);
    buffer_free(&reply);
    return document;
}

bool local_blame(const struct node *node, struct error *error)
{
    error->line = node_line_of_field(node, error->field);
    /* What a scenario names is not the URL that it was sent to. */
    if (error->kind == ERROR_NOT_FOUND || error->kind == ERROR_CONFLICT)
        error->kind = ERROR_IMPOSSIBLE;
    return false;
}
