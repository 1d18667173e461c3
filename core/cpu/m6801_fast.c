#define CPU_EXACT 0
#include "core/cpu/fast.h"
#include "core/cpu/m6801_opcodes.h"
#include "core/cpu/m6801_operations.h"

#define OPCODES M6801_OPCODES
#define CYCLES_OF(code, cycles) (cycles)
#include "core/cpu/fast_loop.h"

cycle_t m6801_run_fast(struct chip *chip, struct deadlines deadlines)
{
    return chip->cpu.irq_held_off ? 0 : fast_loop(chip, deadlines);
}
