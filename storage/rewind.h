/* Taking a board back. Each works on a draft, stands the chip before one of its instructions (or where it was
 * asleep), and starts a new epoch. ERROR_CONFLICT if the history does not reach that far. */
#pragma once

#include "storage/rack.h"

#define REWIND_MAX_STEPS 10000

/* To the start of the instruction that `cycle` lies in. It must not be in the future. */
bool rewind_to_cycle(struct rig *rig, cycle_t cycle, struct error *error);
bool rewind_steps(struct rig *rig, size_t count, struct error *error);
/* To the start of the last instruction that wrote to `address`. */
bool rewind_to_write(struct rig *rig, uint16_t address, struct error *error);
