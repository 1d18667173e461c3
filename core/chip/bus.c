#include "core/chip/bus.h"

#include "core/board/board.h"

void bus_begin(struct chip *chip)
{
    chip->bus.in_instruction = true;
}

bool bus_reach(struct chip *chip, unsigned cycle)
{
    cycle_t now = chip->cycles + cycle - 1;
    if (chip->next_event <= now)
        board_settle(chip->board, now);
    return !chip->bus.abandoned;
}

bool bus_end(struct chip *chip, unsigned cycles)
{
    bool completed = bus_reach(chip, cycles);
    chip->cycles = completed ? chip->cycles + cycles : chip->bus.abandoned_at;
    chip->bus.in_instruction = chip->bus.abandoned = false;
    return completed;
}

void bus_fault(struct chip *chip)
{
    if (!chip->bus.abandoned)
        chip->cpu.state = CPU_FAULTED;
    chip->bus.in_instruction = chip->bus.abandoned = false;
}

void bus_abandon(struct chip *chip, cycle_t now)
{
    if (!chip->bus.in_instruction || chip->bus.abandoned)
        return;
    chip->bus.abandoned = true;
    chip->bus.abandoned_at = now;
}

static uint8_t peek_register(const struct chip *chip, const struct io_register *target)
{
    const struct unit *unit = &chip->units[target->unit];
    return unit->type->peek ? unit->type->peek(unit, target->index) : UNMAPPED_BYTE;
}

static uint8_t read_register(struct chip *chip, uint16_t address, cycle_t now)
{
    const struct io_register *target = model_register_at(chip->model, address);
    struct unit *unit = &chip->units[target->unit];
    unit_advance(unit, now);
    return unit->type->read ? unit->type->read(unit, target->index, now) : peek_register(chip, target);
}

static void write_register(struct chip *chip, uint16_t address, uint8_t value, cycle_t now)
{
    const struct io_register *target = model_register_at(chip->model, address);
    struct unit *unit = &chip->units[target->unit];
    unit_advance(unit, now);
    if (unit->type->write)
        unit->type->write(unit, target->index, value, now);
}

static void offer_eprom_write(struct chip *chip, uint16_t address, uint8_t value, cycle_t now)
{
    for (struct unit *unit = chip->units; unit < chip->units + chip->model->unit_count; unit++) {
        if (unit->type->eprom_written) {
            unit_advance(unit, now);
            unit->type->eprom_written(unit, address, value, now);
        }
    }
}

uint8_t bus_read(struct chip *chip, uint16_t address, unsigned cycle)
{
    if (bus_reach(chip, cycle) && chip->memory.flags[address] & HAS_REGISTER)
        return read_register(chip, address, chip->cycles + cycle - 1);
    return chip->memory.view[address];
}

void bus_write(struct chip *chip, uint16_t address, uint8_t value, unsigned cycle)
{
    if (!bus_reach(chip, cycle))
        return;
    uint8_t flags = chip->memory.flags[address];
    if (flags & HAS_REGISTER)
        write_register(chip, address, value, chip->cycles + cycle - 1);
    else if (!(flags & SLOW_WRITE))
        chip->memory.view[address] = value;
    else if (flags & IS_EPROM)
        offer_eprom_write(chip, address, value, chip->cycles + cycle - 1);
}

uint8_t bus_peek(const struct chip *chip, uint16_t address)
{
    if (chip->memory.flags[address] & HAS_REGISTER)
        return peek_register(chip, model_register_at(chip->model, address));
    return chip->memory.view[address];
}

void bus_poke(struct chip *chip, uint16_t address, uint8_t value)
{
    const struct region *region = model_region_at(chip->model, address);
    if (region && region_is_permanent(region))
        memory_set_cell(chip, address, value);
    else if (!chip_is_halted(chip) || !(chip->memory.flags[address] & HAS_REGISTER))
        bus_write(chip, address, value, 1);
}

bool bus_is_mapped(const struct chip *chip, uint16_t address)
{
    const struct region *region = model_region_at(chip->model, address);
    return region && region->kind != REGION_ZEROS;
}
