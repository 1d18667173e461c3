/* The HTTP server. Its threads only read requests and write replies: the engine does the rest while the
 * connection is suspended. */
#pragma once

#include "daemon/engine.h"

struct http;

/* Takes over a listening socket. */
struct http *http_start(int socket, struct engine *engine, struct error *error);
/* After engine_drain(), since libmicrohttpd cannot stop with a connection suspended. Takes NULL. */
void http_stop(struct http *http);
