/* The body of a fast loop: threaded dispatch, with one deadline check an instruction.
 *
 * The including file defines OPCODES, CYCLES_OF and MOST_CYCLES, and has the operations, core_load() and
 * pack_cc() in scope. It includes this twice, with FAST_LOOP as the function's name, and FAST_COVERS to say
 * whether that counts coverage. */
#include "core/cpu/observation.h"

#define FAST_LABEL(code, ...) [code] = &&handle_##code,

#define FAST_DISPATCH \
    if (UNLIKELY(core.flags[core.pc] & (SLOW_FETCH | WATCH_FETCH))) \
        goto done; \
    goto *handlers[core.view[core.pc]];

#define FAST_HANDLER(code, mnemonic, operation, mode, ...) \
    handle_##code : if (UNLIKELY(now >= too_late[MOST_CYCLES(__VA_ARGS__)])) goto done; \
    core.next_pc = core.pc + mode_size(MODE_##mode); \
    core.opened_frame = core.closes_frame = core.spinning = false; \
    if (!op_##operation(&core, code, MODE_##mode)) { \
        if (core.spinning) \
            goto spin; \
        goto done; \
    } \
    if (OBSERVING) \
        slot = recent_put(&chip->debugger.recent, slot, core.pc, now); \
    if (OBSERVING && core.opened_frame) \
        *call_stack_slot(&chip->debugger.calls, core.sp) = frame_of(&core, mode_size(MODE_##mode)); \
    close_frame(&core); \
    if (FAST_COVERS) \
        count_execution(&core, coverage, mode_size(MODE_##mode), CYCLES_OF(code, __VA_ARGS__)); \
    core.pc = core.next_pc; \
    now += CYCLES_OF(code, __VA_ARGS__); \
    FAST_DISPATCH

#pragma GCC diagnostic push
#ifdef __clang__
#pragma GCC diagnostic ignored "-Winitializer-overrides"
#else
#pragma GCC diagnostic ignored "-Woverride-init"
#endif

static __attribute__((noinline)) void FAST_LOOP(struct chip *chip, struct deadlines deadlines, bool *spinning)
{
    static const void *const handlers[256] = {[0 ... 255] = &&done, OPCODES(FAST_LABEL)};
    const uint8_t *const cycles UNUSED = chip->model->instructions->cycles;
    struct coverage *const coverage UNUSED = chip->debugger.coverage;
    struct core core = core_load(chip);
    cycle_t now = chip->cycles;
    size_t slot = chip->debugger.recent.next;
    /* The cycle from which an instruction of each length may not start. */
    cycle_t too_late[CPU_MAX_INSTRUCTION_CYCLES + 1];
    for (unsigned length = 0; length < COUNT_OF(too_late); length++)
        too_late[length] = MIN(deadlines.busy + length, MAX(deadlines.end + 1, length)) - length;

    FAST_DISPATCH
    OPCODES(FAST_HANDLER) // NOLINT(bugprone-branch-clone): MAX() of two parts' equal cycle counts
spin:
    *spinning = true;
done:
    core_store(&core, pack_cc(&core));
    chip->cycles = now;
    chip->debugger.recent.next = slot;
}

#pragma GCC diagnostic pop

#undef FAST_LOOP
#undef FAST_COVERS
