/* The 6805's exact step, its interrupts and its reset. */
#define CPU_EXACT 1
#include "core/cpu/fast.h"
#include "core/cpu/m6805_opcodes.h"
#include "core/cpu/m6805_operations.h"

#define OPCODE_SWI 0x83
#define RESET_CYCLES 4

static void reset(struct chip *chip)
{
    chip->cpu.registers.cc |= CC_I;
    chip->cpu.registers.sp = chip->model->stack_last;
}

/* Interrupts are polled before every opcode fetch, with no delay after CLI. */
static cycle_t interrupt_due(const struct chip *chip)
{
    return chip->cpu.requests && !(chip->cpu.registers.cc & CC_I) ? 0 : CYCLE_NEVER;
}

static void enter_interrupt(struct core *core)
{
    struct chip *chip = core->chip;
    bool external = chip->cpu.requests & 1U << INTERRUPT_EXTERNAL;
    core->cycle = chip->model->instructions->cycles[OPCODE_SWI];
    core->next_pc = core->pc;
    enter_handler(core, external ? VECTOR_EXTERNAL : VECTOR_TIMER);
    if (!chip->bus.abandoned)
        chip_acknowledge(chip, external ? INTERRUPT_EXTERNAL : INTERRUPT_TIMER,
                         chip->cycles + core->cycle - 2);
}

static void fetch_operand(struct core *core, unsigned size)
{
    if (size > 1)
        core->operand = read_in(core, (core->pc + 1) & core->address_mask, 2) << 8;
    if (size > 2)
        core->operand |= read_in(core, (core->pc + 2) & core->address_mask, 3);
    core->next_pc = (core->pc + size) & core->address_mask;
}

static void execute(struct core *core)
{
    const struct instruction_set *set = core->chip->model->instructions;
    unsigned opcode = read_in(core, core->pc, 1);
    core->cycle = set->cycles[opcode];
    if (!core->cycle)
        return;
    fetch_operand(core, mode_size(set->opcodes[opcode].mode));
    switch (opcode) {
        M6805_OPCODES(EXACT_CASE)
    default:
        break;
    }
}

static void step(struct chip *chip)
{
    struct core core = core_load(chip);
    bus_begin(chip);
    if (interrupt_due(chip) == CYCLE_NEVER)
        execute(&core);
    else
        enter_interrupt(&core);
    if (!core.cycle) {
        bus_fault(chip);
    } else if (bus_end(chip, core.cycle)) {
        core.pc = core.next_pc;
        core_store(&core, pack_cc(&core));
        chip->cpu.state = core.state;
    }
}

const struct interpreter m6805_interpreter = {
    .reset_cycles = RESET_CYCLES,
    .cc_ones = CC_ONES,
    .reset = reset,
    .interrupt_due = interrupt_due,
    .run_fast = m6805_run_fast,
    .step = step,
};
