#include "core/peripherals/mode_latch.h"

#include "core/chip/chip.h"

#define MODE_PINS 3

static void attach(struct unit *unit)
{
    const struct mode_latch_config *config = unit->config;
    int32_t mode = chip_option(unit->chip, config->option);
    for (unsigned bit = 0; bit < MODE_PINS; bit++)
        unit->chip->pins.ties[config->first_pin + bit] = mode >> bit & 1 ? DRIVE_WEAK_HIGH : DRIVE_WEAK_LOW;
}

static void start(struct unit *unit, cycle_t now UNUSED)
{
    const struct mode_latch_config *config = unit->config;
    unit->chip->mode = (uint8_t)chip_option(unit->chip, config->option);
}

const struct peripheral mode_latch_peripheral = {.attach = attach, .start = start};
