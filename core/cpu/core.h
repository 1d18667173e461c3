/* The working state of either interpreter, and its access to memory.
 *
 * The including file defines CPU_EXACT: 0 for the fast loop, 1 for the exact step. An operation returns false
 * to leave the instruction to the exact step, and must do so before it has changed anything. */
#pragma once

#include "core/chip/chip.h"

/* With the sanitizers' checks inlined into every handler, a fast loop takes a minute to compile. */
#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
#define INLINE static __attribute__((noinline, unused))
#else
#define INLINE static inline __attribute__((always_inline))
#endif
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define OPERATION(name) \
    INLINE bool op_##name(struct core *core UNUSED, unsigned code UNUSED, enum address_mode mode UNUSED)

struct core {
    struct chip *chip;
    uint8_t *view;
    const uint8_t *flags;
    unsigned address_mask;
    size_t pc, next_pc; /* this instruction and the one to follow */
    unsigned a, b, x, sp;

    /* Flags are kept as they fall out of an operation, and packed only when CC is wanted. */
    unsigned negative; /* bit 7 */
    unsigned nonzero;  /* Z is set when this is 0 */
    unsigned overflow; /* bit 7 */
    unsigned half;     /* bit 4 */
    unsigned carry;    /* 0 or 1 */
    bool masked;

    bool spinning; /* it is a branch to itself */

    /* What the instruction does to the call stack */
    unsigned opened_frame; /* the `kind` of a `struct call_frame` */
    unsigned closed_frame; /* that frame's `sp` */
    bool closes_frame;

    /* The exact step only */
    unsigned opcode, operand;
    unsigned length; /* in bytes; 0 for an interrupt entry */
    unsigned cycle;  /* 6805: the instruction's length. 6801: the bus cycles done. */
    uint8_t state;
    bool arms_nmi, holds_irq_off, counting;
};

INLINE struct core core_of(struct chip *chip)
{
    const struct registers *registers = &chip->cpu.registers;
    return (struct core){
        .chip = chip,
        .view = chip->memory.view,
        .flags = chip->memory.flags,
        .address_mask = chip->model->address_space - 1,
        .pc = registers->pc,
        .a = registers->a,
        .b = registers->b,
        .x = registers->x,
        .sp = registers->sp,
    };
}

INLINE void core_store(const struct core *core, unsigned cc)
{
    core->chip->cpu.registers = (struct registers){(uint16_t)core->pc, (uint16_t)core->x, (uint16_t)core->sp,
                                                   (uint8_t)core->a,   (uint8_t)core->b,  (uint8_t)cc};
}

INLINE bool can_read(const struct core *core, unsigned address)
{
    return CPU_EXACT || !UNLIKELY(core->flags[address] & (SLOW_READ | WATCH_READ));
}

/* For a read whose data the CPU ignores. */
INLINE bool can_touch(const struct core *core, unsigned address)
{
    return CPU_EXACT || !UNLIKELY(core->flags[address] & SLOW_READ);
}

INLINE bool can_write(const struct core *core, unsigned address)
{
    return CPU_EXACT || !UNLIKELY(core->flags[address] & (SLOW_WRITE | WATCH_WRITE));
}

INLINE bool can_modify(const struct core *core, unsigned address)
{
    return CPU_EXACT || !UNLIKELY(core->flags[address] & (SLOW_READ | SLOW_WRITE | WATCH_READ | WATCH_WRITE));
}

/* One byte or two. The floor also keeps the stack pointer from wrapping. */
INLINE bool can_push(const struct core *core, unsigned count)
{
    return CPU_EXACT || (!UNLIKELY(core->sp + 1 < core->chip->debugger.calls.floor + count) &&
                         can_write(core, core->sp) && can_write(core, core->sp + 1 - count));
}

INLINE void leave_frame(struct core *core, unsigned sp)
{
    core->closes_frame = true;
    core->closed_frame = sp;
}

/* A read of anything but data. */
INLINE unsigned fetch_in(struct core *core, unsigned address, unsigned cycle)
{
    return CPU_EXACT ? bus_fetch(core->chip, (uint16_t)address, cycle) : core->view[address];
}

INLINE unsigned read_in(struct core *core, unsigned address, unsigned cycle)
{
    return CPU_EXACT ? bus_read(core->chip, (uint16_t)address, cycle) : core->view[address];
}

INLINE void write_in(struct core *core, unsigned address, unsigned value, unsigned cycle)
{
    if (CPU_EXACT)
        bus_write(core->chip, (uint16_t)address, (uint8_t)value, cycle);
    else
        core->view[address] = (uint8_t)value;
}

INLINE void push_in(struct core *core, unsigned value, unsigned cycle)
{
    if (CPU_EXACT)
        bus_push(core->chip, (uint16_t)core->sp, (uint8_t)value, cycle);
    else
        core->view[core->sp] = (uint8_t)value;
}

/* The exact step fetches the operand's bytes into `operand` beforehand, the first one high. */
INLINE unsigned operand8(const struct core *core)
{
    return CPU_EXACT ? core->operand >> 8 : core->view[core->pc + 1];
}

INLINE unsigned operand16(const struct core *core)
{
    if (CPU_EXACT)
        return core->operand;
    const uint8_t *bytes = core->view + core->pc;
    return (unsigned)bytes[1] << 8 | bytes[2];
}

INLINE unsigned relative_target(const struct core *core, unsigned offset)
{
    return (core->next_pc + (unsigned)(int8_t)offset) & core->address_mask;
}

/* For a jump that changes nothing else, so that one to itself can be skipped. */
INLINE bool jump(struct core *core, unsigned target)
{
    if (UNLIKELY(target == core->pc)) {
        core->spinning = true;
        if (!CPU_EXACT)
            return false;
    }
    core->next_pc = target;
    return true;
}

INLINE unsigned set_nz(struct core *core, unsigned result)
{
    return core->negative = core->nonzero = result & 0xFF;
}

/* A row of an opcode table as a case of the exact step's switch. */
#define EXACT_CASE(code, mnemonic, operation, mode, ...) \
    case code: \
        op_##operation(core, code, MODE_##mode); \
        break;
