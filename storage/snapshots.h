/* Snapshots in the database. One is kept with the chip that it was taken of, and shows on its whole board. */
#pragma once

#include "storage/rack.h"
#include "storage/store.h"

#define SNAPSHOTS_PER_CHIP 64

struct snapshot_summary {
    char name[NAME_MAX_LENGTH + 1];
    int64_t chip_id, created_ms, cycles;
};

/* In order of name, after `after`. */
bool snapshots_list(struct store *store, const struct rack *rack, const char *after, int64_t limit,
                    void (*visit)(const struct snapshot_summary *snapshot, void *context), void *context,
                    struct error *error);
/* ERROR_CONFLICT if the board has one of that name. */
bool snapshots_save(struct store *store, const struct rig *rig, const char *name, int64_t now_ms,
                    struct error *error);
/* These give ERROR_NOT_FOUND if it has none. */
struct rack *snapshots_load(struct store *store, const struct rig *rig, const char *name,
                            struct error *error);
bool snapshots_delete(struct store *store, const struct rig *rig, const char *name, struct error *error);
