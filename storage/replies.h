/* The replies to changes that came with an Idempotency-Key. They are kept for a day. */
#pragma once

#include "core/base/buffer.h"
#include "storage/store.h"

struct stored_reply {
    int64_t fingerprint; /* of the request */
    int status;          /* 0 from replies_find() if there is none */
    char location[128];
    struct buffer body;
};

bool replies_find(struct store *store, const char *key, int64_t now_ms, struct stored_reply *reply,
                  struct error *error);
bool replies_save(struct store *store, const char *key, int64_t now_ms, const struct stored_reply *reply,
                  struct error *error);
