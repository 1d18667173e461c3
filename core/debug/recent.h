/* The last instructions and interrupt entries. A branch to itself is among them once for all its laps.
 *
 * The fast loop notes only where each straight stretch of code begins. The instructions in between are read
 * from memory when they are wanted, so recent_fix() has to come before any change to a ROM. */
#pragma once

#include "core/base/fields.h"

#define RECENT_COUNT 64
/* An instruction takes three notes at most. */
#define RECENT_NOTES 256

struct chip;

enum note_kind {
    NOTE_STRETCH,          /* lasts until the next note, or until now */
    NOTE_STRETCH_FROM_RAM, /* the same, with its first opcode as the detail */
    NOTE_STEP, /* one instruction, or an interrupt entry with its vector's address as the detail */
    NOTE_END,
};

struct recent {
    cycle_t cycles[RECENT_NOTES];
    uint64_t places[RECENT_NOTES]; /* see recent_place() */
    uint8_t next;
    bool has_stretches;
};

struct executed {
    cycle_t cycle;
    uint16_t pc;
    uint16_t vector; /* 0 for an instruction */
};

static inline uint64_t recent_place(enum note_kind kind, uint16_t pc, uint16_t detail)
{
    return (uint64_t)kind << 32 | (uint32_t)detail << 16 | pc;
}

static inline enum note_kind recent_kind(const struct recent *recent, uint8_t slot)
{
    return (enum note_kind)(recent->places[slot] >> 32);
}

static inline void recent_note(struct recent *recent, uint64_t place, cycle_t cycle)
{
    if (!OBSERVING)
        return;
    size_t slot = recent->next++;
    recent->cycles[slot] = cycle;
    recent->places[slot] = place;
}

static inline void recent_begin_stretch(struct recent *recent, uint16_t pc, cycle_t now)
{
    recent->has_stretches = OBSERVING;
    recent_note(recent, recent_place(NOTE_STRETCH, pc, 0), now);
}

static inline void recent_take_back(struct recent *recent)
{
    recent->next -= OBSERVING;
}

/* Stretches in which nothing has run are taken back. */
static inline void recent_end_stretch(struct recent *recent, cycle_t now)
{
    while (OBSERVING && recent_kind(recent, recent->next - 1) <= NOTE_STRETCH_FROM_RAM) {
        if (recent->cycles[(uint8_t)(recent->next - 1)] == now)
            recent_take_back(recent);
        else
            recent_note(recent, recent_place(NOTE_END, 0, 0), now);
    }
}

/* A lap of a branch to itself. No stretch may be open. */
void recent_note_lap(struct chip *chip, uint16_t pc, cycle_t cycle);
/* The newest `count` notes, at most RECENT_COUNT, come `laps` more times, one lap every `period` cycles.
 * A lap has at least `instructions`. */
void recent_repeat(struct recent *recent, unsigned count, unsigned instructions, cycle_t period,
                   uint64_t laps);

/* Gives up to `wanted` of RECENT_COUNT, the newest first, and returns how many there are. */
unsigned recent_list(const struct chip *chip, unsigned wanted, struct executed *list);
/* Makes the notes independent of what memory holds. */
void recent_fix(struct chip *chip);
void recent_clear(struct recent *recent);

void recent_encode(const struct chip *chip, struct buffer *out);
bool recent_decode(struct chip *chip, struct span record, struct error *error);
