/* The fast loop's way to a peripheral's register, for an instruction into which no event falls.
 *
 * The register is read before the instruction runs, and written after it. In between its value lies in the
 * view, so that the instruction's usual handler serves. */
#pragma once

#include "core/cpu/fast_state.h"

#define OUT_OF_LINE static __attribute__((noinline))

INLINE bool can_reach_registers(const struct chip *chip, const struct decoded *op, cycle_t now)
{
    return now + op->cycles <= chip->next_event &&
           !floating_test_fails(op->access.floating, chip->pins.floating);
}

/* Peripherals and diagnostics look at no more of the CPU than this. */
INLINE struct unit *show_cpu(struct chip *chip, const struct decoded *op, cycle_t began, bool masked)
{
    chip->cpu.registers.pc = op->pc;
    chip->cpu.registers.cc = masked ? CC_ONES | CC_I : CC_ONES;
    chip->cycles = began;
    return &chip->units[op->access.unit];
}

/* True if the deadlines have to be found anew. */
OUT_OF_LINE bool read_registers(struct chip *chip, const struct decoded *op, cycle_t began, bool masked)
{
    struct unit *unit = show_cpu(chip, op, began, masked);
    uint8_t *bytes = chip->arrays + op->operand;
    cycle_t now = began + op->access.read_cycle - 1;
    chip->outlook_changed = false;
    bytes[0] = unit_read(unit, op->access.index, now);
    if (op->access.size > 1)
        bytes[1] = unit_read(unit, op->access.index + 1, now + 1);
    return chip->outlook_changed;
}

/* Writes come last in any instruction. */
OUT_OF_LINE void write_registers(struct fast *fast, cycle_t ended, bool masked)
{
    const struct decoded *op = fast->unwritten;
    struct chip *chip = fast->core.chip;
    struct unit *unit = show_cpu(chip, op, ended - op->cycles, masked);
    const uint8_t *bytes = chip->arrays + op->operand;
    chip->outlook_changed = false;
    if (op->access.size > 1)
        unit->type->write_word(unit, op->access.index, (uint16_t)(bytes[0] << 8 | bytes[1]), ended - 2);
    else
        unit_write(unit, op->access.index, bytes[0], ended - 1);
    fast->unwritten = NULL;
    charge(fast, WORK_PER_CALL, 0);
    if (chip->outlook_changed)
        find_deadlines(fast, masked);
    fast->busy = fast->is_watched ? 0 : MIN(fast->busy, fast->work_end);
}
