/* Both instances of a family's fast loop, so that coverage costs nothing while it is off. */
#pragma once

#define FAST_LOOP plain_loop
#define FAST_COVERS false
#include "core/cpu/fast_loop.h"

#define FAST_LOOP covering_loop
#define FAST_COVERS true
#include "core/cpu/fast_loop.h" /* NOLINT(readability-duplicate-include) */

INLINE cycle_t fast_loop(struct chip *chip, struct deadlines deadlines)
{
    struct coverage *coverage = active_coverage(chip);
    bool spinning = false;
    (coverage ? covering_loop : plain_loop)(chip, deadlines, &spinning);
    if (!spinning)
        return 0;
    uint16_t pc = chip->cpu.registers.pc;
    unsigned lap = chip->model->instructions->cycles[chip->memory.view[pc]];
    uint64_t laps = MIN(deadlines.idle - chip->cycles + lap - 1, deadlines.end - chip->cycles) / lap;
    recent_add_lap(&chip->debugger.recent, pc, chip->cycles);
    if (coverage)
        coverage_count(coverage, pc, laps, lap, true);
    chip->cycles += laps * lap;
    return laps * lap;
}
