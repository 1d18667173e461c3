#pragma once

#include "core/base/error.h"

struct listener {
    int socket;
    char url[96];
};

/* Listens on "HOST:PORT", "[IPV6]:PORT", ":PORT" or "PORT". The host has to be a loopback address. */
bool listener_open(struct listener *listener, const char *address, struct error *error);
