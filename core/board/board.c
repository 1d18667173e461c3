#include "core/board/board.h"

#include <stdlib.h>

#include "core/board/attach.h"
#include "core/chip/external_bus.h"

struct board *board_create_unpowered(const struct chip_config *config, struct error *error)
{
    struct board *board = calloc(1, sizeof *board);
    if (board)
        board->chip = chip_create(config, board);
    if (board && board->chip)
        return board;
    free(board);
    error_out_of_memory(error);
    return NULL;
}

static void start_cold(struct board *board)
{
    struct trace *trace = board->trace;
    board->trace = NULL;
    board_sense_nets(board);
    power_start_cold(board->chip);
    chip_catch_up(board->chip);
    board->trace = trace;
}

struct board *board_create(const struct chip_config *config, struct error *error)
{
    struct board *board = board_create_unpowered(config, error);
    if (board)
        start_cold(board);
    return board;
}

struct board *board_clone(const struct board *board, struct error *error)
{
    struct board *clone = malloc(sizeof *clone);
    if (clone) {
        *clone = *board;
        clone->trace = NULL;
        clone->serial_log = NULL;
        clone->chip = chip_clone(board->chip, clone);
        bool copied = schedule_copy(&clone->schedule, &board->schedule);
        copied &= device_set_copy(&clone->devices, &board->devices);
        copied &= serial_queue_copy(&clone->serial.queue, &board->serial.queue);
        if (copied && clone->chip)
            return clone;
    }
    board_free(clone);
    error_out_of_memory(error);
    return NULL;
}

void board_free(struct board *board)
{
    if (!board)
        return;
    schedule_clear(&board->schedule);
    device_set_free(&board->devices);
    serial_queue_clear(&board->serial.queue);
    free(board->chip);
    free(board);
}

bool board_restart(struct board *board, const struct chip_config *config, struct error *error)
{
    struct chip *old = board->chip;
    if (!board_check_devices(board, config, error))
        return false;
    external_bus_save_ram(old, (uint8_t *)board->devices.ram.data);
    struct chip *chip = chip_create(config, board);
    if (!chip)
        return error_out_of_memory(error);
    memory_inherit(chip, old);
    if (old->cpu.state == CPU_OFF)
        board->outside[chip->model->supply_pin] = (struct drive){DRIVE_NONE};
    free(old);
    board->chip = chip;
    schedule_clear(&board->schedule);
    serial_queue_clear(&board->serial.queue);
    board->serial = (struct serial){0};
    start_cold(board);
    return true;
}

static struct signal resolve(const struct board *board, unsigned pin)
{
    const struct pins *pins = &board->chip->pins;
    struct drive drives[] = {{pins->drives[pin]}, board->outside[pin], {board->serial.drive}};
    return net_resolve(drives, COUNT_OF(drives) - (pin != board->serial.pin), pins->ties[pin]);
}

void board_sense_nets(struct board *board)
{
    for (unsigned pin = 0; pin < board->chip->model->signal_count; pin++)
        pins_sense(board->chip, pin, resolve(board, pin));
}

void board_update_net(struct board *board, unsigned pin, cycle_t now)
{
    struct chip *chip = board->chip;
    const struct pins *pins = &chip->pins;
    uint8_t old_level = pins->levels[pin];
    int32_t old_millivolts = pins->millivolts[pin];
    bool old_input = pins_input(pins, pin);

    pins_sense(chip, pin, resolve(board, pin));
    uint8_t level = pins->levels[pin];
    if (level != old_level) {
        if (board->trace)
            trace_add(board->trace, (struct edge){now, (uint16_t)pin, level});
        if (board->watch.armed && board->watch.pin == pin && board->watch.level == level)
            board->watch.hit = true;
    }
    if (level != old_level || pins->millivolts[pin] != old_millivolts)
        pins_announce(chip, pin, pins_input(pins, pin) != old_input, now);
}

void board_drive(struct board *board, unsigned pin, struct drive drive)
{
    board->outside[pin] = drive;
    board_update_net(board, pin, board->chip->cycles);
    chip_catch_up(board->chip);
}

bool board_drive_at(struct board *board, struct scheduled_input input, struct error *error)
{
    if (input.cycle <= board->chip->cycles) {
        board_drive(board, input.pin, input.drive);
        return true;
    }
    if (!schedule_add(&board->schedule, input, error))
        return false;
    chip_find_next_event(board->chip);
    return true;
}

void board_switch_supply(struct board *board, bool on)
{
    if (!on || board->chip->cpu.state == CPU_OFF)
        board_drive(board, board->chip->model->supply_pin, (struct drive){on ? DRIVE_NONE : DRIVE_LOW});
}

void board_settle(struct board *board, cycle_t now)
{
    struct chip *chip = board->chip;
    while (chip->next_event <= now && !chip->bus.abandoned) {
        cycle_t due = chip->next_event;
        while (schedule_next(&board->schedule) == due) {
            struct scheduled_input input = schedule_take(&board->schedule);
            board->outside[input.pin] = input.drive;
            board_update_net(board, input.pin, due);
            chip_find_next_event(chip);
        }
        for (struct unit *unit = chip->units; unit < chip->units + chip->model->unit_count; unit++)
            if (unit->due == due)
                unit_advance(unit, due);
    }
}
