/* Replies, streams and the page's files as libmicrohttpd responses. */
#pragma once

#include <microhttpd.h>

#include "api/call.h"
#include "daemon/stream.h"
#include "web/assets.h"

/* The reply's body must last until the request has completed. `stream` may be NULL. */
enum MHD_Result respond(struct MHD_Connection *connection, const struct reply *reply, struct stream *stream);

/* The file of the page that a request's target names, or NULL. */
const struct web_asset *find_asset(const char *target);
enum MHD_Result respond_with_asset(struct MHD_Connection *connection, const struct web_asset *asset);
