/* The exact path to memory: each access falls in its own cycle, after all that was due by then.
 *
 * An instruction works on a copy of the registers, so it can be abandoned between any two accesses. Its
 * later accesses then do nothing, and the copy is thrown away. */
#pragma once

#include "core/chip/bus_recording.h"

struct chip;

struct bus {
    bool in_instruction, abandoned;
    cycle_t abandoned_at;
    struct bus_recording *recording; /* during a run that makes one */
};

void bus_begin(struct chip *chip);
/* Lets the instruction's `cycles` pass. False if it was abandoned: the timeline then stands where that was.
 */
bool bus_end(struct chip *chip, unsigned cycles);
/* Ends an instruction that turned out to be illegal. No time passes, and the PC stays on it. */
void bus_fault(struct chip *chip);
void bus_abandon(struct chip *chip, cycle_t now);

/* `cycle` counts from 1 within the instruction, as in the data sheets. */
bool bus_reach(struct chip *chip, unsigned cycle);
uint8_t bus_read(struct chip *chip, uint16_t address, unsigned cycle);
void bus_write(struct chip *chip, uint16_t address, uint8_t value, unsigned cycle);

/* The address of the first instruction, as the reset sequence reads it. */
uint16_t bus_reset_vector(const struct chip *chip);

/* The debugger's view, between instructions. */
uint8_t bus_peek(const struct chip *chip, uint16_t address);
/* Sets RAM, patches ROM, or writes a register as the CPU would. */
void bus_poke(struct chip *chip, uint16_t address, uint8_t value);
/* Whether anything on the chip's bus answers to this address. */
bool bus_is_mapped(const struct chip *chip, uint16_t address);
