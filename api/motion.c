#include "api/motion.h"

#define SLICE_WORK 400000

bool motion_begin_run(struct rig *rig, struct error *error)
{
    if (rig->speed != 0 || rig->has_job)
        return error_set(error, ERROR_CONFLICT, "already-running", "The chip is running %s; POST stop first.",
                         rig->has_job ? "for another request" : "in the background");
    rig->run_began = rig->member->chip->cycles;
    return true;
}

enum stop_reason motion_slice(struct rig *rig, struct goal *goal)
{
    rig->version++;
    return member_run(rig->member, goal, SLICE_WORK);
}

void motion_end_job(struct rig *rig, enum stop_reason reason)
{
    rig->has_job = false;
    rig->version++;
    rig_stop(rig, reason);
}

void motion_pause(struct rig *rig, enum stop_reason reason)
{
    rig->speed = 0;
    rig->version++;
    rig_stop(rig, reason);
}

double motion_cycle_hz(const struct chip *chip)
{
    return (double)chip->config.clock_hz / chip_clock_divider(chip);
}
