/* The last instructions and interrupt entries, in a ring. A branch to itself is in it once for all its laps.
 */
#pragma once

#include "core/base/fields.h"

#define RECENT_COUNT 64
/* A place is an instruction's address. An interrupt entry has its vector's address above that. */
#define RECENT_VECTOR_SHIFT 16

struct chip;

struct recent {
    cycle_t cycles[RECENT_COUNT]; /* CYCLE_NEVER where there is nothing yet */
    uint32_t places[RECENT_COUNT];
    size_t next;
};

struct executed {
    cycle_t cycle;
    uint16_t pc;
    uint16_t vector; /* 0 for an instruction */
};

/* Returns the slot after `slot`. The fast loop keeps that in a register. */
static inline size_t recent_put(struct recent *recent, size_t slot, uint32_t place, cycle_t cycle)
{
    recent->cycles[slot] = cycle;
    recent->places[slot] = place;
    return (slot + 1) % RECENT_COUNT;
}

/* `age` is 0 for the newest. */
static inline struct executed recent_at(const struct recent *recent, unsigned age)
{
    size_t slot = (recent->next + RECENT_COUNT - 1 - age) % RECENT_COUNT;
    uint32_t place = recent->places[slot];
    return (struct executed){recent->cycles[slot], (uint16_t)place, (uint16_t)(place >> RECENT_VECTOR_SHIFT)};
}

static inline void recent_add_lap(struct recent *recent, uint16_t pc, cycle_t cycle)
{
    struct executed newest = recent_at(recent, 0);
    if (newest.pc != pc || newest.vector || newest.cycle == CYCLE_NEVER)
        recent->next = recent_put(recent, recent->next, pc, cycle);
}

unsigned recent_count(const struct recent *recent);
void recent_clear(struct recent *recent);

void recent_encode(const struct chip *chip, struct buffer *out);
bool recent_decode(struct chip *chip, struct span record, struct error *error);
