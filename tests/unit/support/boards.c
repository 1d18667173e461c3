#include "support/boards.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/board/attach.h"
#include "core/board/state.h"
#include "core/chip/firmware.h"

#define MUST(call, error) \
    do { \
        if (!(call)) \
            fail_msg("%s", (error).detail); \
    } while (0)

struct board *configured_board(const struct chip_config *config)
{
    struct error error;
    struct board *board = board_create(config, &error);
    assert_non_null(board);
    return board;
}

struct board *blank_board(const char *model)
{
    assert_non_null(model_find(model));
    return configured_board(&(struct chip_config){model_find(model), CHIP_DEFAULT_CLOCK_HZ});
}

void attach_memory(struct board *board, const struct device_type *type, uint32_t start, uint32_t size)
{
    struct error error;
    struct device device = {.type = type, .settings = {[MEMORY_START] = start, [MEMORY_SIZE] = size}};
    snprintf(device.name, sizeof device.name, "%s-%04X", type->name, start);
    MUST(board_attach(board, &device, &error), error);
}

void load_image(struct board *board, struct image *image)
{
    struct error error;
    struct chip_config config = board->chip->config;
    struct image *skipped = calloc(1, sizeof *skipped);
    MUST(firmware_sort(board->chip, image, skipped, &error), error);
    firmware_install(board->chip, image);
    MUST(board_restart(board, &config, &error), error);
    if (!board->trace) {
        board->trace = calloc(1, sizeof *board->trace);
        board->serial_log = calloc(1, sizeof *board->serial_log);
    }
    trace_start(board->trace, board->chip->pins.levels, config.model->signal_count, 0, 0);
    serial_log_start(board->serial_log, 0);
    free(skipped);
    free(image);
}

struct board *board_with_image(const struct chip_config *config, struct image *image)
{
    struct board *board = configured_board(config);
    load_image(board, image);
    return board;
}

void finish(struct board *board)
{
    if (board->trace)
        trace_free(board->trace);
    if (board->serial_log)
        serial_log_free(board->serial_log);
    free(board->trace);
    free(board->serial_log);
    board_free(board);
}

enum stop_reason run_cycles(struct board *board, cycle_t cycles)
{
    struct goal goal = {.cycle = board->chip->cycles + cycles};
    return board_run(board, &goal, UINT64_MAX);
}

enum stop_reason run_steps(struct board *board, uint64_t steps)
{
    struct goal goal = goal_of_steps(board, steps);
    return board_run(board, &goal, UINT64_MAX);
}

void run_until_pc(struct board *board, uint16_t address, cycle_t limit)
{
    struct goal goal = {.cycle = board->chip->cycles + limit, .until = {UNTIL_PC, address}};
    assert_int_equal(board_run(board, &goal, UINT64_MAX), STOP_UNTIL);
}

unsigned pin_named(const struct board *board, const char *name)
{
    int pin = model_find_signal(board->chip->model, name);
    assert_true(pin >= 0);
    return (unsigned)MAX(pin, 0);
}

enum level level_of(const struct board *board, const char *pin)
{
    return board->chip->pins.levels[pin_named(board, pin)];
}

void drive(struct board *board, const char *pin, enum drive_kind kind)
{
    board_drive(board, pin_named(board, pin), (struct drive){kind});
}

void drive_at(struct board *board, const char *pin, enum drive_kind kind, cycle_t cycle)
{
    struct error error;
    MUST(board_drive_at(board, (struct scheduled_input){cycle, pin_named(board, pin), {kind}}, &error),
         error);
}

void drive_millivolts(struct board *board, const char *pin, int32_t millivolts)
{
    board_drive(board, pin_named(board, pin), (struct drive){DRIVE_VOLTAGE, millivolts});
}

size_t edges_of(const struct board *board, const char *pin, struct edge *edges, size_t capacity)
{
    size_t count = 0;
    unsigned signal = pin_named(board, pin);
    struct trace_reader reader;
    trace_seek(&reader, board->trace, 0, 0);
    for (struct edge edge; count < capacity && trace_read(&reader, CYCLE_NEVER, &edge);)
        if (edge.signal == signal)
            edges[count++] = edge;
    return count;
}

struct board *reloaded(struct board *board)
{
    struct error error;
    struct buffer stored = {0};
    struct memories memories = memory_export(board->chip);
    board_encode(board, &stored);
    struct board *loaded =
        board_decode((struct span){(uint8_t *)stored.data, stored.size}, &memories, &error);
    if (!loaded) {
        fail_msg("%s", error.detail);
        return board;
    }
    loaded->trace = board->trace;
    loaded->serial_log = board->serial_log;
    buffer_free(&stored);
    board_free(board);
    return loaded;
}

static struct buffer whole_state(const struct board *board)
{
    struct buffer state = {0};
    struct memories memories = memory_export(board->chip);
    board_encode(board, &state);
    buffer_append(&state, memories.permanent.data, memories.permanent.size);
    buffer_append(&state, memories.external_rom.data, memories.external_rom.size);
    buffer_append(&state, memories.standby.data, memories.standby.size);
    return state;
}

void assert_same_state(const struct board *a, const struct board *b)
{
    struct buffer first = whole_state(a);
    struct buffer second = whole_state(b);
    assert_int_equal(a->chip->cycles, b->chip->cycles);
    assert_memory_equal(first.data, second.data, MIN(first.size, second.size));
    assert_int_equal(first.size, second.size);
    buffer_free(&first);
    buffer_free(&second);
}
