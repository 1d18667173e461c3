#define CPU_EXACT 0
#include "core/cpu/fast.h"
#include "core/cpu/m6805_opcodes.h"
#include "core/cpu/m6805_operations.h"

#define OPCODES M6805_OPCODES
#define CYCLES_OF(code, ...) cycles[code]
#define MOST_CYCLES(hmos, cmos, hc05) MAX(hmos, hc05)
#include "core/cpu/fast_loops.h"

cycle_t m6805_run_fast(struct chip *chip, struct deadlines deadlines)
{
    return fast_loop(chip, deadlines);
}
