/* Advancing a rig, for a request or in the background, a slice at a time. */
#pragma once

#include "storage/rig.h"

/* Fails if the chip is running already. */
bool motion_begin_run(struct rig *rig, struct error *error);
/* Runs for under a millisecond of the host's time. */
enum stop_reason motion_slice(struct rig *rig, struct goal *goal);
void motion_end_job(struct rig *rig, enum stop_reason reason);
/* Ends a background run. */
void motion_pause(struct rig *rig, enum stop_reason reason);
/* Machine cycles in a second of simulated time. */
double motion_cycle_hz(const struct chip *chip);
