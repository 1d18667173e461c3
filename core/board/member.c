#include "core/board/member.h"

#include <stdlib.h>

#include "core/board/attach.h"
#include "core/chip/external_bus.h"

struct member *member_create_unpowered(const struct chip_config *config, struct error *error)
{
    struct member *member = calloc(1, sizeof *member);
    if (member)
        member->chip = chip_create(config, member);
    if (member && member->chip)
        return member;
    free(member);
    error_out_of_memory(error);
    return NULL;
}

static void start_cold(struct member *member)
{
    struct trace *trace = member->trace;
    member->trace = NULL;
    member_sense_nets(member);
    power_start_cold(member->chip);
    chip_catch_up(member->chip);
    member->trace = trace;
}

struct member *member_create(const struct chip_config *config, struct error *error)
{
    struct member *member = member_create_unpowered(config, error);
    if (member)
        start_cold(member);
    return member;
}

struct member *member_clone(const struct member *member, struct error *error)
{
    struct member *clone = malloc(sizeof *clone);
    if (clone) {
        *clone = *member;
        clone->trace = NULL;
        clone->serial_log = NULL;
        clone->chip = chip_clone(member->chip, clone);
        bool copied = schedule_copy(&clone->schedule, &member->schedule);
        copied &= device_set_copy(&clone->devices, &member->devices);
        copied &= serial_queue_copy(&clone->serial.queue, &member->serial.queue);
        if (copied && clone->chip)
            return clone;
    }
    member_free(clone);
    error_out_of_memory(error);
    return NULL;
}

void member_free(struct member *member)
{
    if (!member)
        return;
    schedule_clear(&member->schedule);
    device_set_free(&member->devices);
    serial_queue_clear(&member->serial.queue);
    chip_free(member->chip);
    free(member);
}

bool member_restart(struct member *member, const struct chip_config *config, struct error *error)
{
    struct chip *old = member->chip;
    if (!member_check_devices(member, config, error))
        return false;
    external_bus_save_ram(old, (uint8_t *)member->devices.ram.data);
    struct chip *chip = chip_create(config, member);
    if (!chip)
        return error_out_of_memory(error);
    chip_inherit(chip, old);
    if (old->cpu.state == CPU_OFF)
        member->outside[chip->model->supply_pin] = (struct drive){DRIVE_NONE};
    chip_free(old);
    member->chip = chip;
    schedule_clear(&member->schedule);
    serial_queue_clear(&member->serial.queue);
    member->serial = (struct serial){0};
    start_cold(member);
    return true;
}

static struct signal resolve(const struct member *member, unsigned pin)
{
    const struct pins *pins = &member->chip->pins;
    struct drive drives[] = {{pins->drives[pin]}, member->outside[pin], {member->serial.drive}};
    return net_resolve(drives, COUNT_OF(drives) - (pin != member->serial.pin), pins->ties[pin]);
}

void member_sense_nets(struct member *member)
{
    for (unsigned pin = 0; pin < member->chip->model->signal_count; pin++)
        pins_sense(member->chip, pin, resolve(member, pin));
}

void member_update_net(struct member *member, unsigned pin, cycle_t now)
{
    struct chip *chip = member->chip;
    const struct pins *pins = &chip->pins;
    uint8_t old_level = pins->levels[pin];
    int32_t old_millivolts = pins->millivolts[pin];
    bool old_input = pins_input(pins, pin);

    pins_sense(chip, pin, resolve(member, pin));
    uint8_t level = pins->levels[pin];
    if (level != old_level) {
        if (member->trace)
            trace_add(member->trace, (struct edge){now, (uint16_t)pin, level});
        if (member->watch.armed && member->watch.pin == pin && member->watch.level == level)
            member->watch.hit = true;
    }
    if (level != old_level || pins->millivolts[pin] != old_millivolts)
        pins_announce(chip, pin, pins_input(pins, pin) != old_input, now);
}

void member_drive(struct member *member, unsigned pin, struct drive drive)
{
    member->outside[pin] = drive;
    member_update_net(member, pin, member->chip->cycles);
    chip_catch_up(member->chip);
}

bool member_drive_at(struct member *member, struct scheduled_input input, struct error *error)
{
    if (input.cycle <= member->chip->cycles) {
        member_drive(member, input.pin, input.drive);
        return true;
    }
    if (!schedule_add(&member->schedule, input, error))
        return false;
    chip_find_next_event(member->chip);
    return true;
}

void member_switch_supply(struct member *member, bool on)
{
    if (!on || member->chip->cpu.state == CPU_OFF)
        member_drive(member, member->chip->model->supply_pin, (struct drive){on ? DRIVE_NONE : DRIVE_LOW});
}

void member_settle(struct member *member, cycle_t now)
{
    struct chip *chip = member->chip;
    while (chip->next_event <= now && !chip->bus.abandoned) {
        cycle_t due = chip->next_event;
        while (schedule_next(&member->schedule) == due) {
            struct scheduled_input input = schedule_take(&member->schedule);
            member->outside[input.pin] = input.drive;
            member_update_net(member, input.pin, due);
            chip_find_next_event(chip);
        }
        for (struct unit *unit = chip->units; unit < chip->units + chip->model->unit_count; unit++)
            if (unit->due == due)
                unit_advance(unit, due);
    }
}
