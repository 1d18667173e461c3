/* Where a reader has lately found chips. Most requests need nothing else from the database, and this spares
 * them a transaction. For this folder alone. */
#pragma once

#include "storage/catalog.h"

struct known_names;

/* The writer calls these around a commit that may have changed a name, an owner or a chip's board. */
void known_names_begin_change(void);
void known_names_end_change(void);

/* Where the answer for this name is kept, with a `chip_id` of 0 if the caller has to fill it in. NULL if it
 * cannot be kept. `known` starts as NULL, and is the caller's to free. */
struct whereabouts *known_names_place(struct known_names **known, struct owned_name name);
