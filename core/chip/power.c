#include "core/chip/power.h"

#include "core/chip/chip.h"

static const struct field fields[] = {
    FIELD(1, struct power, mor, UINT8_MAX),
    FIELD(2, struct power, standby_kept, true),
};
const struct field_table power_fields = FIELD_TABLE(fields);

#define TELL_UNITS(chip, hook, now) \
    for (struct unit *unit = (chip)->units; unit < (chip)->units + (chip)->model->unit_count; unit++) { \
        unit_advance(unit, now); \
        if (unit->type->hook) \
            unit->type->hook(unit, now); \
    }

static void latch_mor(struct chip *chip)
{
    if (chip->model->mor_address)
        chip->power.mor = memory_cell(chip, chip->model->mor_address);
}

static void halt(struct chip *chip, enum cpu_state state, cycle_t now)
{
    bus_abandon(chip, now);
    chip->cpu.state = (uint8_t)state;
    chip->cpu.resume_at = 0;
    chip->vector_top = model_reset_vector(chip->model);
    latch_mor(chip);
    TELL_UNITS(chip, reset, now)
    chip->interpreter->reset(chip);
}

static void leave_reset(struct chip *chip, cycle_t now, cycle_t first_fetch)
{
    chip->cpu.state = CPU_ACTIVE;
    chip->cpu.resume_at = first_fetch;
    latch_mor(chip);
    TELL_UNITS(chip, start, now)
    unsigned vector = bus_peek(chip, chip->vector_top) << 8 | bus_peek(chip, chip->vector_top + 1);
    chip->cpu.registers.pc = (uint16_t)(vector & (chip->model->address_space - 1));
}

/* Gives the standby RAM, or all the rest, the contents that it has after its supply failed. */
static void lose_ram(struct chip *chip, bool standby_part)
{
    size_t size = 0;
    size_t standby_size = 0;
    uint8_t *ram = memory_ram(chip, &size);
    const uint8_t *standby = memory_standby_ram(chip, &standby_size);
    for (size_t i = 0; i < size; i++)
        if ((ram + i >= standby && ram + i < standby + standby_size) == standby_part)
            ram[i] = chip_undefined(chip, UNDEFINED_RAM, (unsigned)i);
}

size_t power_standby_size(const struct chip *chip)
{
    return chip->model->standby.size;
}

static bool standby_supplied(const struct chip *chip)
{
    const struct standby_spec *standby = &chip->model->standby;
    return standby->size && chip->pins.millivolts[standby->pin] >= standby->min_mv;
}

static void power_up(struct chip *chip, cycle_t now)
{
    lose_ram(chip, false);
    if (!chip->power.standby_kept)
        lose_ram(chip, true);
    uint8_t junk[7];
    for (unsigned i = 0; i < sizeof junk; i++)
        junk[i] = chip_undefined(chip, UNDEFINED_REGISTERS, i);
    chip_set_registers(chip, (struct registers){.a = junk[0],
                                                .b = junk[1],
                                                .cc = junk[2],
                                                .x = (uint16_t)(junk[3] << 8 | junk[4]),
                                                .sp = (uint16_t)(junk[5] << 8 | junk[6])});
    TELL_UNITS(chip, power_up, now)
    chip->power.standby_kept = standby_supplied(chip);
    halt(chip, CPU_RESET, now);
}

static void follow_pins(struct chip *chip, cycle_t now, cycle_t reset_cycles)
{
    if (!pins_input(&chip->pins, chip->model->supply_pin)) {
        if (chip->cpu.state != CPU_OFF) {
            halt(chip, CPU_OFF, now);
            lose_ram(chip, false);
        }
        return;
    }
    if (chip->cpu.state == CPU_OFF)
        power_up(chip, now);
    bool held = !pins_input(&chip->pins, chip->model->reset_pin);
    if (held && chip->cpu.state != CPU_RESET)
        halt(chip, CPU_RESET, now);
    else if (!held && chip->cpu.state == CPU_RESET)
        leave_reset(chip, now, now + reset_cycles);
}

void power_start_cold(struct chip *chip)
{
    halt(chip, CPU_OFF, chip->cycles);
    follow_pins(chip, chip->cycles, 0);
}

void power_pin_changed(struct chip *chip, unsigned pin, cycle_t now)
{
    const struct model *model = chip->model;
    if (model->standby.size && pin == model->standby.pin) {
        if (chip->power.standby_kept && !standby_supplied(chip))
            lose_ram(chip, true);
        chip->power.standby_kept = standby_supplied(chip);
    } else if (pin == model->supply_pin || pin == model->reset_pin) {
        follow_pins(chip, now, chip->interpreter->reset_cycles);
    }
}
