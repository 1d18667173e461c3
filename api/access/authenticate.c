#include "api/routes.h"

/* The database has no table of tokens, so with --auth only the routes that are open to anyone answer. */
bool call_authenticate(struct call *call, struct store *store UNUSED)
{
    return call->route->role == ROLE_ANYONE ||
           error_set(&call->error, ERROR_FORBIDDEN, "forbidden", "No token is known.");
}

bool grant_holds(struct store *store UNUSED, struct grant grant UNUSED)
{
    return false;
}
