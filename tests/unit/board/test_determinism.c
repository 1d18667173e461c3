/* Random code with random pin changes, on every model: how a run is carried out must not show in its result.
 */
#include <stdlib.h>

#include "support/members.h"

#define PROGRAMS_PER_MODEL 32
#define ROUNDS 12
#define ROUND_CYCLES 1500
#define INPUTS 80

#define BREAKPOINTS 24

/* The first has no observer that can be turned off; the rest have coverage, and the last two breakpoints. */
enum manner { UNOBSERVED, IN_ONE_PIECE, EXACTLY, IN_SLICES, RELOADED, PAUSED, MANNER_COUNT };

/* Where a 6801 has code, in its own ROM or in one outside. */
static const struct region top_rom = {REGION_ROM, 0xF800, 0xFFFF};

static uint16_t random_code_address(const struct model *model, uint64_t *seed)
{
    if (model->m6801)
        return top_rom.first + random_below(seed, top_rom.last - top_rom.first);
    for (;;) {
        uint32_t address = random_below(seed, model->address_space);
        const struct region *region = model_region_at(model, address);
        if (region && region_holds_firmware(region))
            return address;
    }
}

/* Legal instructions whose operands mostly reach the registers and RAM, with a few branches to themselves. */
static void fill_with_code(struct image *image, const struct model *model, const struct region *region,
                           uint64_t *seed)
{
    const struct instruction_set *set = model->instructions;
    for (uint32_t address = region->first; address <= region->last;) {
        uint8_t bytes[3] = {random_below(seed, 256)};
        if (!set->cycles[bytes[0]])
            continue;
        enum address_mode mode = set->opcodes[bytes[0]].mode;
        bytes[1] = random_below(seed, mode != MODE_IMMEDIATE && random_below(seed, 2) ? 0x20 : 0x100);
        bytes[2] = random_below(seed, 256);
        if (mode == MODE_RELATIVE && random_below(seed, 10) == 0)
            bytes[1] = 0xFE;
        if (mode == MODE_BIT_BRANCH && random_below(seed, 10) == 0)
            bytes[2] = 0xFD;
        if (mode == MODE_EXTENDED || mode == MODE_IMMEDIATE16)
            bytes[1] = random_below(seed, 2) ? 0 : random_code_address(model, seed) >> 8;
        for (unsigned i = 0; i < mode_size(mode) && address <= region->last; i++, address++) {
            image->bytes[address] = bytes[i];
            image->present[address] = true;
        }
    }
}

static void attach_memories(struct member *member)
{
    const struct m6801_mode *mode = m6801_mode_of(member->chip->model, member->chip->mode);
    if (mode->bus == BUS_NON_MULTIPLEXED)
        attach_memory(member, &ram_device, 0x0100, 0x100);
    if (mode->bus != BUS_MULTIPLEXED)
        return;
    attach_memory(member, &ram_device, 0x0000, 0x8000);
    attach_memory(member, &rom_device, 0x8000, 0x8000);
}

static struct member *random_member(const struct model *model, uint64_t seed)
{
    uint64_t number = seed;
    struct chip_config config = {model, CHIP_DEFAULT_CLOCK_HZ, random_below(&seed, 1000)};
    for (size_t i = 0; i < model->option_count; i++)
        config.options[i] = random_below(&seed, model->options[i].choice_count);
    if (model->m6801)
        config.options[M6801_MODE_OPTION] = number % model->options[M6801_MODE_OPTION].choice_count;
    struct member *member = configured_member(&config);
    struct image *image = calloc(1, sizeof *image);
    if (model->m6801) {
        attach_memories(member);
        fill_with_code(image, model, &top_rom, &seed);
    }
    for (size_t i = 0; i < model->region_count && !model->m6801; i++)
        if (region_holds_firmware(&model->regions[i]))
            fill_with_code(image, model, &model->regions[i], &seed);
    for (size_t i = 0; i < model->vector_count; i++) {
        uint16_t handler = random_code_address(model, &seed);
        unsigned address = model->vectors[i].address - model_reset_vector(model) + member->chip->vector_top;
        image->bytes[address] = handler >> 8;
        image->bytes[address + 1] = handler & 0xFF;
        image->present[address] = image->present[address + 1] = true;
    }
    load_image(member, image);
    return member;
}

/* Random code seldom turns the SCI on by itself. */
static void start_serial_traffic(struct member *member, uint64_t *seed)
{
    enum { RMCR = 0x10, TRCSR, TDR = 0x13, CC = 0x0C, RE_AND_TE = 0x0A };
    struct chip *chip = member->chip;
    struct error error;
    uint16_t page = chip->memory.layout.page;
    uint8_t bytes[] = {random_below(seed, 256), random_below(seed, 256), random_below(seed, 256)};
    bus_poke(chip, page + RMCR, random_below(seed, 256) & CC);
    bus_poke(chip, page + TRCSR, random_below(seed, 256) | RE_AND_TE);
    bus_read(chip, page + TRCSR, 1);
    bus_poke(chip, page + TDR, bytes[0]);
    assert_true(serial_send(member, (struct span){bytes, sizeof bytes}, random_below(seed, 4), &error));
}

/* Pulses, mostly on the pins that are not ports, since those have the most to disturb. */
static void schedule_random_inputs(struct member *member, uint64_t *seed)
{
    static const int32_t millivolts[] = {0, 1200, 2500, 3500, 5000, 12000, 21000};
    const struct model *model = member->chip->model;
    for (int i = 0; i < INPUTS; i++) {
        struct scheduled_input input = {1 + random_below(seed, ROUNDS * ROUND_CYCLES)};
        do
            input.pin = random_below(seed, model->signal_count);
        while (model->pins[input.pin].kind != PIN_INPUT && random_below(seed, 8));
        input.drive.kind = DRIVE_LOW + random_below(seed, 3);
        if (input.drive.kind == DRIVE_VOLTAGE)
            input.drive.millivolts = millivolts[random_below(seed, COUNT_OF(millivolts))];
        struct error error;
        assert_true(member_drive_at(member, input, &error));
        input.cycle += 1 + random_below(seed, random_below(seed, 2) ? 4 : 200);
        input.drive = (struct drive){DRIVE_NONE};
        assert_true(member_drive_at(member, input, &error));
    }
}

static void add_random_breakpoints(struct chip *chip, uint64_t seed)
{
    for (int i = 0; i < BREAKPOINTS; i++) {
        struct error error;
        struct breakpoint breakpoint = {.kind = i % BREAK_KIND_COUNT, .enabled = true, .length = 1};
        if (breakpoint.kind == BREAK_AT_PC)
            breakpoint.address = random_code_address(chip->model, &seed);
        else
            breakpoint.address =
                random_below(&seed, breakpoint.kind == BREAK_ON_DIAGNOSTIC ? DIAGNOSTIC_CODE_COUNT : 0x100);
        assert_true(breakpoints_add(chip, &breakpoint, &error));
    }
}

static struct member *reloaded_with_debugger(struct member *member)
{
    struct error error;
    struct buffer stored = {0};
    debugger_encode(member->chip, DEBUG_EVERYTHING, &stored);
    member = reloaded(member);
    if (!debugger_decode(member->chip, (struct span){(uint8_t *)stored.data, stored.size}, &error))
        fail_msg("%s", error.detail);
    buffer_free(&stored);
    return member;
}

static struct member *run_round(struct member *member, enum manner manner, cycle_t end, uint64_t *slicing)
{
    member->exact_only = manner == EXACTLY;
    for (enum stop_reason reason = STOP_NONE;
         reason != STOP_FAULT && (member->chip->cycles < end || chip_is_paused(member->chip));) {
        struct goal goal = {.cycle = end};
        uint64_t work = UINT64_MAX;
        if (manner == PAUSED) {
            goal.has_horizon = true;
            goal.horizon = member->chip->cycles + 1 + random_below(slicing, 14);
        } else if (manner >= IN_SLICES) {
            cycle_t slice_end =
                member->chip->cycles + 1 + random_below(slicing, manner == RELOADED ? 1000 : 60);
            goal.cycle = MIN(end, slice_end);
            work = 1 + random_below(slicing, 2000);
        }
        reason = member_run(member, &goal, work);
        if (manner == RELOADED || (manner == PAUSED && random_below(slicing, 200) == 0))
            member = reloaded_with_debugger(member);
    }
    return member;
}

static struct member *run_program(const struct model *model, uint64_t seed, enum manner manner)
{
    uint64_t slicing = seed;
    struct member *member = random_member(model, seed);
    struct error error;
    assert_true(coverage_switch(member->chip, manner != UNOBSERVED, &error));
    if (manner >= RELOADED)
        add_random_breakpoints(member->chip, seed);
    schedule_random_inputs(member, &seed);
    for (cycle_t round = 1; round <= ROUNDS; round++) {
        if (model->m6801)
            start_serial_traffic(member, &seed);
        member = run_round(member, manner, round * ROUND_CYCLES, &slicing);
        /* Random code soon faults or gets stuck; start it somewhere else. */
        struct chip *chip = member->chip;
        struct registers registers = chip->cpu.registers;
        registers.pc = random_code_address(model, &seed);
        registers.sp = 0xF0;
        chip_set_registers(chip, registers);
        if (chip->cpu.state == CPU_FAULTED)
            chip->cpu.state = CPU_ACTIVE;
    }
    return member;
}

static void assert_same_trace(const struct trace *a, const struct trace *b)
{
    struct buffer first = {0};
    struct buffer second = {0};
    trace_encode(a, &first);
    trace_encode(b, &second);
    assert_int_equal(first.size, second.size);
    assert_memory_equal(first.data, second.data, first.size);
    buffer_free(&first);
    buffer_free(&second);
}

static void assert_same_observations(const struct member *a, const struct member *b, unsigned parts)
{
    struct buffer first = {0};
    struct buffer second = {0};
    debugger_encode(a->chip, parts, &first);
    debugger_encode(b->chip, parts, &second);
    assert_memory_equal(first.data, second.data, MIN(first.size, second.size));
    assert_int_equal(first.size, second.size);
    buffer_free(&first);
    buffer_free(&second);
}

TEST(test_slices_reloads_shortcuts_and_observers_have_no_simulated_effect)
{
    for (size_t i = 0; model_at(i); i++) {
        for (uint64_t seed = 1; seed <= PROGRAMS_PER_MODEL; seed++) {
            struct member *reference = run_program(model_at(i), seed, IN_ONE_PIECE);
            for (enum manner manner = UNOBSERVED; manner < MANNER_COUNT; manner++) {
                if (manner == IN_ONE_PIECE)
                    continue;
                struct member *member = run_program(model_at(i), seed, manner);
                assert_same_state(reference, member);
                assert_same_observations(reference, member,
                                         DEBUG_FINDINGS | (manner == UNOBSERVED ? 0 : DEBUG_COVERAGE));
                assert_same_trace(reference->trace, member->trace);
                assert_int_equal(reference->serial_log->bytes.size, member->serial_log->bytes.size);
                assert_memory_equal(reference->serial_log->bytes.data, member->serial_log->bytes.data,
                                    member->serial_log->bytes.size);
                finish(member);
            }
            finish(reference);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_slices_reloads_shortcuts_and_observers_have_no_simulated_effect),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
