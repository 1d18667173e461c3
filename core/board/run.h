/* Advancing a member. */
#pragma once

#include "core/board/member.h"

/* These numbers are stored. */
enum stop_reason {
    STOP_NONE, /* not there yet */
    STOP_LIMIT,
    STOP_UNTIL,
    STOP_STEP,
    STOP_FAULT,
    STOP_CANCELLED, /* these two are the caller's to decide */
    STOP_TIMEOUT,
    STOP_REASON_COUNT,
};

enum until_kind { UNTIL_NOTHING, UNTIL_PC, UNTIL_PIN, UNTIL_MEMORY, UNTIL_SERIAL };

struct until {
    enum until_kind kind;
    uint16_t address;
    uint8_t pin;
    uint8_t value; /* a byte, or an `enum level` */
    struct serial_search search;
};

/* Where a run ends. It holds absolute targets, so the run can be cut into any slices. */
struct goal {
    cycle_t cycle; /* the first instruction boundary at or after this */
    struct until until;
    uint64_t steps; /* instructions and interrupt entries still to go, if stepping */
    bool stepping;
    bool has_horizon; /* the run then gives STOP_NONE in exactly that cycle, even within an instruction */
    cycle_t horizon;
    bool pin_was_hit;
    bool moved;                      /* the run has executed something */
    struct bus_recording *recording; /* where the bus cycles go, or NULL */
};

/* A step that finds the CPU asleep or in reset waits this long at most, and not at all if nothing is due. */
#define STEP_PATIENCE_CYCLES (UINT64_C(1) << 24)

struct goal goal_of_steps(const struct member *member, uint64_t steps);

/* Runs towards `goal`, or gives STOP_NONE after about `work` cycles' worth of effort. Idle time is free. */
enum stop_reason member_run(struct member *member, struct goal *goal, uint64_t work);
/* The same in pieces, for a board that takes turns among its members. While a member is armed, it notices
 * whatever could meet its goal. Advancing uses up `work`, and leaves chip_catch_up() to the caller. */
void member_arm(struct member *member, struct goal *goal, bool on);
enum stop_reason member_advance(struct member *member, struct goal *goal, uint64_t *work);

/* Pulses RESET and lets the reset sequence pass, so that the chip stands at its first instruction. It fails
 * too if the pins select a mode that the part lacks. */
bool member_pulse_reset(struct member *member, struct error *error);
