#include "core/peripherals/interrupt_pin.h"

#include "core/chip/chip.h"

/* The edge latch is the CPU's request line itself, so there is no state here. */

static void attach(struct unit *unit)
{
    const struct interrupt_pin_config *config = unit->config;
    pins_listen(unit, config->pin);
}

static void pin_changed(struct unit *unit, unsigned pin, bool edge, cycle_t now)
{
    const struct interrupt_pin_config *config = unit->config;
    struct chip *chip = unit->chip;
    bool low = !pins_input(&chip->pins, pin);
    if (config->interrupt == INTERRUPT_EXTERNAL)
        chip->cpu.interrupt_pin_low = low;
    if (!config->latches_edge)
        chip_request(chip, config->interrupt, low, now);
    else if (edge && low && !chip_is_halted(chip))
        chip_request(chip, config->interrupt, true, now);
}

static void reset(struct unit *unit, cycle_t now)
{
    const struct interrupt_pin_config *config = unit->config;
    chip_request(unit->chip, config->interrupt, false, now);
    pin_changed(unit, config->pin, false, now);
}

static void acknowledge(struct unit *unit, unsigned interrupt, cycle_t now)
{
    const struct interrupt_pin_config *config = unit->config;
    if (config->latches_edge && interrupt == config->interrupt)
        chip_request(unit->chip, config->interrupt, false, now);
}

const struct peripheral interrupt_pin_peripheral = {
    .attach = attach,
    .reset = reset,
    .pin_changed = pin_changed,
    .acknowledge = acknowledge,
};
