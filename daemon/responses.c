#include "daemon/responses.h"

#include <stdlib.h>
#include <string.h>

#define STREAM_BLOCK_SIZE 8192

static enum MHD_Result send_response(struct MHD_Connection *connection, int status, const char *content_type,
                                     struct MHD_Response *response)
{
    if (content_type)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, content_type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    enum MHD_Result result = MHD_queue_response(connection, (unsigned)status, response);
    MHD_destroy_response(response);
    return result;
}

static ssize_t read_stream(void *stream, uint64_t position UNUSED, char *bytes, size_t capacity)
{
    long size = stream_read(stream, bytes, capacity);
    return size < 0 ? MHD_CONTENT_READER_END_OF_STREAM : size;
}

enum MHD_Result respond(struct MHD_Connection *connection, const struct reply *reply, struct stream *stream)
{
    struct MHD_Response *response =
        stream ? MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK_SIZE, read_stream, stream,
                                                   NULL)
               : MHD_create_response_from_buffer(reply->body.size, reply->body.data, MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    /* Without this nginx holds small events back. */
    if (stream)
        MHD_add_response_header(response, "X-Accel-Buffering", "no");
    for (size_t i = 0; i < reply->header_count; i++)
        MHD_add_response_header(response, reply->headers[i].name, reply->headers[i].value);
    return send_response(connection, reply->status, reply->content_type, response);
}

const struct web_asset *find_asset(const char *target)
{
    size_t length = strcspn(target, "?");
    for (const struct web_asset *asset = web_assets; asset->path; asset++)
        if (strlen(asset->path) == length && memcmp(asset->path, target, length) == 0)
            return asset;
    return NULL;
}

static bool accepts_gzip(struct MHD_Connection *connection)
{
    const char *accepted =
        MHD_lookup_connection_value(connection, MHD_HEADER_KIND, MHD_HTTP_HEADER_ACCEPT_ENCODING);
    const char *gzip = accepted ? strstr(accepted, "gzip") : NULL;
    if (!gzip)
        return false;
    /* A weight of zero, as in "gzip;q=0", is a refusal. */
    const char *weight = gzip + strcspn(gzip, ",=");
    return *weight != '=' || strtod(weight + 1, NULL) > 0;
}

enum MHD_Result respond_with_asset(struct MHD_Connection *connection, const struct web_asset *asset)
{
    bool gzip = asset->gzipped && accepts_gzip(connection);
    struct MHD_Response *response = MHD_create_response_from_buffer(
        gzip ? asset->gzipped_size : asset->size, (void *)(gzip ? asset->gzipped : asset->data),
        MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    if (gzip)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_ENCODING, "gzip");
    MHD_add_response_header(response, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ACCEPT_ENCODING);
    MHD_add_response_header(
        response, "Content-Security-Policy",
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'");
    return send_response(connection, MHD_HTTP_OK, asset->content_type, response);
}
