#include "daemon/http.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "api/reply.h"
#include "daemon/origin.h"
#include "daemon/responses.h"

#define HTTP_THREADS 2U
#define MAX_CONNECTIONS 8000U
#define SPARE_DESCRIPTORS 200U
#define IDLE_TIMEOUT_SECONDS 30U
/* No reply can be sent while a body is arriving, so a refused one is read to its end, up to this size. */
#define MAX_DISCARDED_SIZE ((uint64_t)256 << 20)
#define STOP_PATIENCE SECOND

struct http {
    struct MHD_Daemon *daemon;
    struct engine *engine;
    atomic_int unsent; /* replies that the engine has been asked for, and that have not gone out yet */
};

/* One request, from its first line to the end of its reply. */
struct exchange {
    struct ticket ticket;
    const struct web_asset *asset;
    struct buffer body;
    uint64_t received;
    enum { AWAITING_HEADERS, RECEIVING, SUBMITTED } stage;
    char target[];
};

static void suspend(void *connection)
{
    MHD_suspend_connection(connection);
}

static void resume(void *connection)
{
    MHD_resume_connection(connection);
}

static const char *header(struct MHD_Connection *connection, const char *name)
{
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

/* This is the only place where libmicrohttpd shows the target before it has decoded it. */
static void *begin_exchange(void *context UNUSED, const char *target,
                            struct MHD_Connection *connection UNUSED)
{
    target = target ? target : "";
    size_t size = strlen(target) + 1;
    struct exchange *exchange = calloc(1, sizeof *exchange + size);
    if (exchange)
        memcpy(exchange->target, target, size);
    return exchange;
}

static void end_exchange(void *context, struct MHD_Connection *connection UNUSED, void **state,
                         enum MHD_RequestTerminationCode code UNUSED)
{
    struct http *http = context;
    struct exchange *exchange = *state;
    if (!exchange)
        return;
    if (exchange->ticket.stream)
        stream_release(exchange->ticket.stream);
    if (exchange->stage == SUBMITTED)
        atomic_fetch_sub(&http->unsent, 1);
    call_free(&exchange->ticket.call);
    buffer_free(&exchange->body);
    free(exchange);
    *state = NULL;
}

static bool is_refused(const struct exchange *exchange)
{
    return exchange->ticket.call.reply.status != 0;
}

static void check_size(struct exchange *exchange, uint64_t size)
{
    struct call *call = &exchange->ticket.call;
    if (is_refused(exchange) || exchange->asset || size <= call_body_limit(call))
        return;
    error_set(&call->error, ERROR_TOO_LARGE, "body-too-large",
              "The body is larger than this route's limit of %zu bytes.", call_body_limit(call));
    call_fail(call, &call->error);
    buffer_free(&exchange->body);
}

static bool check_headers(struct MHD_Connection *connection, struct error *error)
{
    if (header(connection, MHD_HTTP_HEADER_CONTENT_LENGTH) &&
        header(connection, MHD_HTTP_HEADER_TRANSFER_ENCODING))
        return error_set(error, ERROR_UNREADABLE, "ambiguous-length",
                         "The request has both Content-Length and Transfer-Encoding.");
    return origin_check(header(connection, MHD_HTTP_HEADER_HOST), header(connection, MHD_HTTP_HEADER_ORIGIN),
                        error);
}

static void find_route(struct exchange *exchange)
{
    struct call *call = &exchange->ticket.call;
    const char *method = call->request.method;
    exchange->asset = find_asset(exchange->target);
    if (!exchange->asset) {
        call_match(call);
    } else if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0) {
        error_set(&call->error, ERROR_WRONG_METHOD, "method-not-allowed",
                  "The page can only be read, with GET.");
        call_fail(call, &call->error);
        reply_header(&call->reply, "Allow", "GET");
    }
}

static enum MHD_Result take_headers(struct exchange *exchange, struct MHD_Connection *connection,
                                    const char *method)
{
    struct call *call = &exchange->ticket.call;
    exchange->stage = RECEIVING;
    call->request = (struct request){
        .method = method,
        .target = exchange->target,
        .idempotency_key = header(connection, "Idempotency-Key"),
        .last_event_id = header(connection, "Last-Event-ID"),
    };
    if (check_headers(connection, &call->error))
        find_route(exchange);
    else
        call_fail(call, &call->error);
    const char *length_text = header(connection, MHD_HTTP_HEADER_CONTENT_LENGTH);
    uint64_t length = length_text ? strtoull(length_text, NULL, 10) : 0;
    check_size(exchange, length);
    /* A reply at this point closes the connection, which only a client that has not begun to send survives.
     */
    if (is_refused(exchange) && (header(connection, MHD_HTTP_HEADER_EXPECT) || length > MAX_DISCARDED_SIZE))
        return respond(connection, &call->reply, NULL);
    return MHD_YES;
}

static enum MHD_Result take_body(struct exchange *exchange, const char *bytes, size_t *size)
{
    exchange->received += *size;
    check_size(exchange, exchange->received);
    if (!is_refused(exchange) && !exchange->asset)
        buffer_append(&exchange->body, bytes, *size);
    *size = 0;
    return exchange->received <= MAX_DISCARDED_SIZE ? MHD_YES : MHD_NO;
}

/* False if the call has been refused instead. */
static bool submit(struct http *http, struct exchange *exchange, struct MHD_Connection *connection)
{
    struct call *call = &exchange->ticket.call;
    int socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    exchange->ticket.client = (struct stream_client){socket, connection, suspend, resume};
    call->request.body = (struct span){(const uint8_t *)exchange->body.data, exchange->body.size};
    call->request.now_ms = clock_unix_ms();
    exchange->stage = SUBMITTED;
    atomic_fetch_add(&http->unsent, 1);
    if (exchange->body.failed)
        error_out_of_memory(&call->error);
    else if (engine_submit(http->engine, &exchange->ticket))
        return true;
    else
        error_set(&call->error, ERROR_UNAVAILABLE, "shutting-down", "The daemon is shutting down.");
    call_fail(call, &call->error);
    return false;
}

static enum MHD_Result handle(void *context, struct MHD_Connection *connection, const char *path UNUSED,
                              const char *method, const char *version UNUSED, const char *bytes, size_t *size,
                              void **state)
{
    struct exchange *exchange = *state;
    if (!exchange)
        return MHD_NO;
    if (exchange->stage == AWAITING_HEADERS)
        return take_headers(exchange, connection, method);
    if (*size)
        return take_body(exchange, bytes, size);
    if (exchange->stage == RECEIVING && !is_refused(exchange)) {
        if (exchange->asset)
            return respond_with_asset(connection, exchange->asset);
        if (submit(context, exchange, connection))
            return MHD_YES;
    }
    return respond(connection, &exchange->ticket.call.reply, exchange->ticket.stream);
}

/* Past its limit libmicrohttpd leaves clients hanging, and the usual limit on descriptors is only 1,024. */
static unsigned raise_connection_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return MAX_CONNECTIONS;
    limit.rlim_cur = MAX(limit.rlim_cur, MIN(limit.rlim_max, MAX_CONNECTIONS + SPARE_DESCRIPTORS));
    setrlimit(RLIMIT_NOFILE, &limit);
    return (unsigned)MIN(limit.rlim_cur - MIN(SPARE_DESCRIPTORS, limit.rlim_cur / 2), MAX_CONNECTIONS);
}

struct http *http_start(int socket, struct engine *engine, struct error *error)
{
    struct http *http = calloc(1, sizeof *http);
    if (!http) {
        error_out_of_memory(error);
        return NULL;
    }
    http->engine = engine;
    /* Poll, not epoll: with exactly 128 sockets ready, the epoll loop of version 0.9.75 stalls. */
    /* clang-format off */
    http->daemon = MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, handle, http,
        MHD_OPTION_LISTEN_SOCKET, socket,
        MHD_OPTION_THREAD_POOL_SIZE, HTTP_THREADS,
        MHD_OPTION_CONNECTION_LIMIT, raise_connection_limit(),
        MHD_OPTION_CONNECTION_TIMEOUT, IDLE_TIMEOUT_SECONDS,
        MHD_OPTION_URI_LOG_CALLBACK, begin_exchange, NULL,
        MHD_OPTION_NOTIFY_COMPLETED, end_exchange, http,
        MHD_OPTION_END);
    /* clang-format on */
    if (http->daemon)
        return http;
    free(http);
    error_set(error, ERROR_UNAVAILABLE, "no-server", "The HTTP server could not be started.");
    return NULL;
}

void http_stop(struct http *http)
{
    if (!http)
        return;
    struct timespec pause = clock_timespec(MILLISECOND);
    for (int64_t end = clock_steady() + STOP_PATIENCE; atomic_load(&http->unsent) && clock_steady() < end;)
        nanosleep(&pause, NULL);
    MHD_stop_daemon(http->daemon);
    free(http);
}
