/* The synchroniser behind an input: a level counts once it has lasted some cycles, and a shorter pulse is
 * not seen at all. */
#pragma once

#include "core/base/fields.h"

struct pulse_filter {
    cycle_t settles_at; /* while the two differ */
    bool input, output;
};

/* Takes three tags, from `tag` up. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `member` is part of a designator. */
#define PULSE_FILTER_FIELDS(tag, type, member) \
    FIELD(tag, type, member.settles_at, CYCLE_LIMIT), FIELD((tag) + 1, type, member.input, true), \
        FIELD((tag) + 2, type, member.output, true)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline cycle_t pulse_filter_due(const struct pulse_filter *filter)
{
    return filter->input == filter->output ? CYCLE_NEVER : filter->settles_at;
}

/* True if the output changed. */
static inline bool pulse_filter_advance(struct pulse_filter *filter, cycle_t now)
{
    if (now < pulse_filter_due(filter))
        return false;
    filter->output = filter->input;
    return true;
}

/* True if the output changed, which it does at once with a `width` of 0. */
static inline bool pulse_filter_feed(struct pulse_filter *filter, bool input, unsigned width, cycle_t now)
{
    if (input != filter->input || (!width && input != filter->output))
        filter->settles_at = now + width;
    filter->input = input;
    return pulse_filter_advance(filter, now);
}

static inline struct pulse_filter pulse_filter_settled(bool level)
{
    return (struct pulse_filter){.input = level, .output = level};
}
