#include "core/peripherals/reset_circuit.h"

#include "core/chip/chip.h"
#include "core/peripherals/pulse_filter.h"

/* The MC6805R2's typical V_LVI, and its V_LVR. */
#define INHIBIT_MV 3750
#define RECOVER_MV 4750
#define INHIBIT_CYCLES 1

struct reset_circuit {
    struct pulse_filter pin_low, supply_low;
};

static const struct field fields[] = {
    PULSE_FILTER_FIELDS(1, struct reset_circuit, pin_low),
    PULSE_FILTER_FIELDS(4, struct reset_circuit, supply_low),
};

static void attach(struct unit *unit)
{
    unit->chip->power.has_reset_circuit = true;
    pins_listen(unit, unit->chip->model->reset_pin);
    pins_listen(unit, unit->chip->model->supply_pin);
}

static bool pulls_pin_low(const struct unit *unit, cycle_t now)
{
    const struct reset_circuit *circuit = unit->state;
    return circuit->supply_low.output || now < unit->chip->power.internal_reset_end;
}

static enum drive_kind pin_drive(const struct unit *unit, cycle_t now)
{
    const struct reset_circuit_config *config = unit->config;
    if (unit->chip->cpu.state == CPU_OFF)
        return config->steering_diode ? DRIVE_WEAK_LOW : DRIVE_NONE;
    if (pulls_pin_low(unit, now))
        return DRIVE_LOW;
    return config->pull_up ? DRIVE_WEAK_HIGH : DRIVE_NONE;
}

static cycle_t if_ahead(cycle_t cycle, cycle_t now)
{
    return cycle > now ? cycle : CYCLE_NEVER;
}

/* Both the reset and the change of the pin call back into `advance`, so each step looks at the state anew. */
static void publish(struct unit *unit, cycle_t now)
{
    const struct reset_circuit *circuit = unit->state;
    struct chip *chip = unit->chip;
    power_hold_reset(chip, circuit->pin_low.output || pulls_pin_low(unit, now), now);
    pins_drive(chip, chip->model->reset_pin, pin_drive(unit, now), now);
    cycle_t due = MIN(pulse_filter_due(&circuit->pin_low), pulse_filter_due(&circuit->supply_low));
    due = MIN(due, if_ahead(chip->power.internal_reset_end, now));
    if (chip->cpu.state == CPU_RESET)
        due = MIN(due, if_ahead(chip->power.oscillator_ready_at, now));
    unit_set_due(unit, due);
}

static void sample_pins(struct unit *unit, cycle_t now)
{
    const struct reset_circuit_config *config = unit->config;
    struct reset_circuit *circuit = unit->state;
    const struct chip *chip = unit->chip;
    /* A chip in reset has nothing to lose by a short pulse, and for a faulted one time stands still. */
    bool filters = !chip_is_halted(chip) && chip->cpu.state != CPU_FAULTED;
    bool pin_low = !pins_input(&chip->pins, chip->model->reset_pin);
    pulse_filter_feed(&circuit->pin_low, pin_low, filters && pin_low ? config->pulse_cycles : 0, now);

    int32_t supply_mv = chip->pins.millivolts[chip->model->supply_pin];
    bool supply_low = chip_setting(chip, config->low_voltage_inhibit) &&
                      (circuit->supply_low.output ? supply_mv < RECOVER_MV : supply_mv <= INHIBIT_MV);
    pulse_filter_feed(&circuit->supply_low, supply_low, filters && supply_low ? INHIBIT_CYCLES : 0, now);
}

static void advance(struct unit *unit, cycle_t now)
{
    struct reset_circuit *circuit = unit->state;
    /* A pulse that has lasted just long enough counts, even if it ends in this cycle. */
    bool pin_settled = pulse_filter_advance(&circuit->pin_low, now);
    if (pulse_filter_advance(&circuit->supply_low, now) || pin_settled)
        publish(unit, now);
    sample_pins(unit, now);
    publish(unit, now);
}

static void pin_changed(struct unit *unit, unsigned pin UNUSED, bool edge UNUSED, cycle_t now)
{
    advance(unit, now);
}

const struct peripheral reset_circuit_peripheral = {
    .state_size = sizeof(struct reset_circuit),
    .fields = FIELD_TABLE(fields),
    .disrupts = true,
    .attach = attach,
    .reset = advance,
    .advance = advance,
    .pin_changed = pin_changed,
};
