#define CPU_EXACT 0
#include "core/cpu/fast.h"
#include "core/cpu/m6801_opcodes.h"
#include "core/cpu/m6801_operations.h"

#define OPCODES M6801_OPCODES
#define CYCLES_OF(code, cycles) (cycles)
#define MOST_CYCLES(cycles) (cycles)
#include "core/cpu/fast_loops.h"

/* After a test opcode: one read a cycle, of which only those of registers have any effect. */
static cycle_t count_addresses(struct chip *chip, cycle_t deadline)
{
    uint16_t pc = chip->cpu.registers.pc;
    cycle_t cycles = chip->cycles;
    for (; cycles < deadline && !(chip->memory.flags[pc] & (HAS_REGISTER | WATCH_FETCH)); cycles++)
        pc++;
    chip->cpu.registers.pc = pc;
    chip->cycles = cycles;
    return 0;
}

cycle_t m6801_run_fast(struct chip *chip, struct deadlines deadlines)
{
    if (chip->cpu.irq_held_off)
        return 0;
    return chip->cpu.counting ? count_addresses(chip, deadlines.busy) : fast_loop(chip, deadlines);
}
