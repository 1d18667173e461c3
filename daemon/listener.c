#include "daemon/listener.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define LOOPBACK_NETWORK 127

union address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

static bool parse_address(const char *text, union address *address, struct error *error)
{
    const char *colon = strrchr(text, ':');
    const char *digits = colon ? colon + 1 : text;
    unsigned long port = strtoul(digits, NULL, 10);
    bool bracketed = colon && text[0] == '[' && colon[-1] == ']';
    char host[64];
    snprintf(host, sizeof host, "%.*s", colon ? (int)(colon - text) - 2 * bracketed : 0, text + bracketed);
    bool is_local = !*host || strcasecmp(host, "localhost") == 0;
    *address = (union address){0};
    bool readable = bracketed ? inet_pton(AF_INET6, host, &address->v6.sin6_addr) == 1
                              : inet_pton(AF_INET, is_local ? "127.0.0.1" : host, &address->v4.sin_addr) == 1;
    if (!readable || !*digits || digits[strspn(digits, "0123456789")] || port > UINT16_MAX)
        return error_set(error, ERROR_UNREADABLE, "bad-address",
                         "\"%s\" is not an address and a port, such as 127.0.0.1:6805.", text);
    if (bracketed ? !IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr)
                  : ntohl(address->v4.sin_addr.s_addr) >> 24 != LOOPBACK_NETWORK)
        return error_set(
            error, ERROR_FORBIDDEN, "not-loopback",
            "%s is not a loopback address. There is no authentication, so the daemon serves this "
            "machine only.",
            host);
    address->any.sa_family = bracketed ? AF_INET6 : AF_INET;
    *(bracketed ? &address->v6.sin6_port : &address->v4.sin_port) = htons((uint16_t)port);
    return true;
}

static void describe(struct listener *listener, const union address *address)
{
    char host[INET_ADDRSTRLEN] = "[::1]";
    bool is_v4 = address->any.sa_family == AF_INET;
    if (is_v4)
        inet_ntop(AF_INET, &address->v4.sin_addr, host, sizeof host);
    snprintf(listener->url, sizeof listener->url, "http://%s:%u", host,
             ntohs(is_v4 ? address->v4.sin_port : address->v6.sin6_port));
}

bool listener_open(struct listener *listener, const char *address, struct error *error)
{
    union address bound;
    if (!parse_address(address, &bound, error))
        return false;
    socklen_t size = bound.any.sa_family == AF_INET ? sizeof bound.v4 : sizeof bound.v6;
    int on = 1;
    int fd = socket(bound.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    /* SO_REUSEADDR lets a restarted daemon have its port back at once, but not two daemons share one. */
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
        bind(fd, &bound.any, size) != 0 || listen(fd, SOMAXCONN) != 0 ||
        getsockname(fd, &bound.any, &size) != 0) {
        error_set(error, ERROR_UNAVAILABLE, "cannot-listen", "Cannot listen on %s: %s.%s", address,
                  strerror(errno), errno == EADDRINUSE ? " Choose another port with --listen." : "");
        if (fd >= 0)
            close(fd);
        return false;
    }
    listener->socket = fd;
    describe(listener, &bound);
    return true;
}
