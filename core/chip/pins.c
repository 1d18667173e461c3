#include "core/chip/pins.h"

#include "core/board/board.h"

void pins_init(struct chip *chip)
{
    static const uint8_t ties[] = {
        [DEFAULT_FLOATING] = DRIVE_NONE, [DEFAULT_LOW] = DRIVE_WEAK_LOW, [DEFAULT_HIGH] = DRIVE_WEAK_HIGH};
    for (unsigned pin = 0; pin < chip->model->signal_count; pin++)
        chip->pins.ties[pin] = ties[chip->model->pins[pin].tied];
}

void pins_listen(struct unit *unit, unsigned pin)
{
    unit->chip->pins.listeners[pin] |= (uint16_t)(1U << (unit - unit->chip->units));
}

void pins_drive(struct chip *chip, unsigned pin, enum drive_kind kind, cycle_t now)
{
    if (chip->pins.drives[pin] == kind)
        return;
    chip->pins.drives[pin] = (uint8_t)kind;
    board_update_net(chip->board, pin, now);
}

static bool voltage_reads_high(const struct chip *chip, unsigned pin, int32_t millivolts)
{
    const struct thresholds *thresholds = chip->model->pins[pin].thresholds;
    if (!thresholds)
        thresholds = &chip->model->thresholds;
    return pins_input(&chip->pins, pin) ? millivolts > thresholds->low_mv : millivolts >= thresholds->high_mv;
}

void pins_sense(struct chip *chip, unsigned pin, struct signal signal)
{
    struct pins *pins = &chip->pins;
    if (signal.is_voltage)
        signal.level = voltage_reads_high(chip, pin, signal.millivolts) ? LEVEL_HIGH : LEVEL_LOW;
    bool high = signal.level == LEVEL_HIGH || signal.level == LEVEL_FLOATING;
    pins->levels[pin] = signal.level;
    pins->millivolts[pin] = signal.millivolts;
    pins->inputs = (pins->inputs & ~(UINT64_C(1) << pin)) | (uint64_t)high << pin;
}

void pins_announce(struct chip *chip, unsigned pin, bool edge, cycle_t now)
{
    if (chip->model->pins[pin].kind != PIN_PORT)
        power_pin_changed(chip, pin, now);
    for (unsigned listeners = chip->pins.listeners[pin]; listeners; listeners &= listeners - 1) {
        struct unit *unit = &chip->units[__builtin_ctz(listeners)];
        unit_advance(unit, now);
        unit->type->pin_changed(unit, pin, edge, now);
    }
}
