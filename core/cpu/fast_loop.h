/* The body of a fast loop: threaded dispatch, with one deadline check an instruction.
 *
 * The including file defines OPCODES, and has the operations, core_load() and pack_cc() in scope. */
#pragma once

#define FAST_LABEL(code, ...) [code] = &&handle_##code,

#define FAST_DISPATCH \
    if (UNLIKELY(left <= 0) || UNLIKELY(core.flags[core.pc] & (SLOW_FETCH | WATCH_FETCH))) \
        goto done; \
    goto *handlers[core.view[core.pc]];

#define FAST_HANDLER(code, mnemonic, operation, mode, ...) \
    handle_##code : core.next_pc = core.pc + mode_size(MODE_##mode); \
    if (!op_##operation(&core, code, MODE_##mode)) \
        goto done; \
    core.pc = core.next_pc; \
    left -= CYCLES_OF(code, __VA_ARGS__); \
    FAST_DISPATCH

#pragma GCC diagnostic push
#ifdef __clang__
#pragma GCC diagnostic ignored "-Winitializer-overrides"
#else
#pragma GCC diagnostic ignored "-Woverride-init"
#endif

static cycle_t fast_loop(struct chip *chip, struct deadlines deadlines)
{
    static const void *const handlers[256] = {[0 ... 255] = &&done, OPCODES(FAST_LABEL)};
    const uint8_t *const cycles = chip->model->instructions->cycles;
    struct core core = core_load(chip);
    int64_t left = (int64_t)(deadlines.busy - chip->cycles);

    FAST_DISPATCH
    OPCODES(FAST_HANDLER)
done:
    core_store(&core, pack_cc(&core));
    chip->cycles = deadlines.busy - (cycle_t)left;
    if (!core.spinning)
        return 0;
    unsigned lap = cycles[core.view[core.pc]];
    cycle_t skipped = (deadlines.idle - chip->cycles + lap - 1) / lap * lap;
    chip->cycles += skipped;
    return skipped;
}

#pragma GCC diagnostic pop
