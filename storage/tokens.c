#include "storage/tokens.h"

bool tokens_add_admin(struct store *store UNUSED, const struct token_hash *hash UNUSED, int64_t now_ms UNUSED,
                      struct error *error)
{
    return error_set(error, ERROR_UNAVAILABLE, "no-tokens", "The database has no table of tokens.");
}
