/* Rigs in the database. */
#pragma once

#include "storage/rig.h"
#include "storage/store.h"

/* ERROR_NOT_FOUND if the board has been deleted. */
struct rig *rigs_load(struct store *store, int64_t board_id, struct error *error);

/* Adds a new rig, or saves what has changed in a known one. ERROR_CONFLICT if its name is taken. */
bool rigs_save(struct store *store, struct rig *rig, struct error *error);
/* Saves a rig that is about to leave memory: its trace too, and as standing still. */
bool rigs_put_away(struct store *store, struct rig *rig, struct error *error);
