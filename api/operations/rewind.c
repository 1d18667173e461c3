#include "api/operations/rewind.h"

#include <inttypes.h>

#include "api/chip_document.h"
#include "api/chip_input.h"
#include "api/motion.h"
#include "api/operations/operations.h"
#include "api/quantities.h"

/* Going back ends a run that is under way, or the chip would be off again before anyone saw it. */
static bool reply_rewound(struct call *call, enum stop_reason reason)
{
    struct rack *rack = call->rig->rack;
    call->cancels_job = rack->has_job;
    rack->stopped_by = call->rig->index;
    motion_pause(call->rig, reason);
    return reply_chip(call, NULL);
}

bool step_back(struct call *call, int64_t count)
{
    return motion_begin_run(call->rig, &call->error) &&
           rewind_steps(call->rig, (size_t)-count, &call->error) && reply_rewound(call, STOP_STEP);
}

static bool rewind_until(struct call *call)
{
    struct input until;
    uint32_t address = 0;
    return input_object(input_body(call), "until", "until.", &until) && input_only(until, "write") &&
           input_require(until, "write") && input_address(until, "write", &address) &&
           rewind_to_write(call->rig, (uint16_t)address, &call->error) && reply_rewound(call, STOP_UNTIL);
}

bool rewind_post(struct call *call)
{
    struct input body = input_body(call);
    const struct chip *chip = call->rig->member->chip;
    cycle_t cycle = 0;
    if (input_get(body, "until"))
        return input_get(body, "cycle") ? input_refuse(body, "cycle", ERROR_UNREADABLE, "conflicting-fields",
                                                       "cannot be given together with \"until\".")
                                        : rewind_until(call);
    if (!input_require(body, "cycle") || !input_duration(body, "cycle", chip, &cycle))
        return false;
    if (cycle > chip->cycles)
        return input_refuse(body, "cycle", ERROR_IMPOSSIBLE, "cycle-in-the-future",
                            "is after the chip's present cycle, %" PRIu64 "; POST run goes forward.",
                            chip->cycles);
    return rewind_to_cycle(call->rig, cycle, &call->error) && reply_rewound(call, STOP_LIMIT);
}
