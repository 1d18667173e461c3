#include "core/chip/memory.h"

#include <string.h>

#include "core/chip/chip.h"

#define LONGEST_INSTRUCTION 3

enum { TAG_RAM_BELOW_STANDBY = 1, TAG_RAM_ABOVE_STANDBY, TAG_EPROM_HIDDEN };

static const struct region *first_region(const struct model *model, bool permanent)
{
    const struct region *region = model->regions;
    while (permanent ? !region_is_permanent(region) : region->kind != REGION_RAM)
        region++;
    return region;
}

static size_t permanent_size(const struct model *model)
{
    return model->address_space - first_region(model, true)->first;
}

size_t memory_block_size(const struct model *model)
{
    return 2 * (size_t)model->address_space + permanent_size(model);
}

void memory_place(struct chip *chip, uint8_t *block)
{
    struct memory *memory = &chip->memory;
    memory->view = block;
    memory->flags = memory->view + chip->model->address_space;
    memory->permanent = memory->flags + chip->model->address_space;
    memory->permanent_first = first_region(chip->model, true)->first;
}

static void mark_slow_fetches(uint8_t *flags, uint32_t size)
{
    uint32_t plain_bytes = 0;
    for (uint32_t address = size; address-- > 0;) {
        plain_bytes = flags[address] & SLOW_READ ? 0 : plain_bytes + 1;
        /* The fast loop does not wrap the PC after an instruction that ends at the top. */
        if (plain_bytes < LONGEST_INSTRUCTION || address + LONGEST_INSTRUCTION >= size)
            flags[address] |= SLOW_FETCH;
    }
}

static void map_nothing(struct memory *memory, uint32_t first, uint32_t end)
{
    memset(memory->view + first, UNMAPPED_BYTE, end - first);
    memset(memory->flags + first, SLOW_READ | SLOW_WRITE, end - first);
}

/* A bootstrap area that no dump has filled shows the model's own ROM, if it has one. */
static const uint8_t *region_contents(const struct chip *chip, const struct region *region)
{
    const uint8_t *cells = chip->memory.permanent + (region->first - chip->memory.permanent_first);
    if (region->kind != REGION_BOOTSTRAP || !region->built_in)
        return cells;
    for (uint32_t i = 0; i <= (uint32_t)region->last - region->first; i++)
        if (cells[i] != ERASED_BYTE)
            return cells;
    return region->built_in;
}

static void map_region(struct chip *chip, const struct region *region)
{
    uint8_t *view = chip->memory.view + region->first;
    size_t size = region->last + 1U - region->first;
    int flags = region->kind == REGION_EPROM ? SLOW_WRITE | IS_EPROM : SLOW_WRITE;
    memset(chip->memory.flags + region->first, region->kind == REGION_RAM ? 0 : flags, size);
    if (region->kind == REGION_ZEROS)
        memset(view, 0, size);
    else if (region->kind == REGION_EPROM && chip->memory.eprom_hidden)
        memset(view, UNMAPPED_BYTE, size);
    else if (region_is_permanent(region))
        memcpy(view, region_contents(chip, region), size);
}

void memory_map(struct chip *chip)
{
    const struct model *model = chip->model;
    struct memory *memory = &chip->memory;
    uint32_t mapped_end = 0;
    for (const struct region *region = model->regions; region < model->regions + model->region_count;
         region++) {
        if (region->kind == REGION_IO)
            continue;
        map_nothing(memory, mapped_end, region->first);
        map_region(chip, region);
        mapped_end = region->last + 1U;
    }
    map_nothing(memory, mapped_end, model->address_space);
    for (size_t i = 0; i < model->register_count; i++)
        memory->flags[model->registers[i].address] = HAS_REGISTER | SLOW_READ | SLOW_WRITE;
    mark_slow_fetches(memory->flags, model->address_space);
    memory->flags[memory->watched_address] |= memory->watch;
}

void memory_hide_eprom(struct chip *chip, bool hidden)
{
    if (chip->memory.eprom_hidden == hidden)
        return;
    chip->memory.eprom_hidden = hidden;
    memory_map(chip);
}

void memory_watch(struct chip *chip, uint16_t address, uint8_t watch)
{
    struct memory *memory = &chip->memory;
    memory->flags[memory->watched_address] &= (uint8_t)~memory->watch;
    memory->flags[address] |= watch;
    memory->watched_address = address;
    memory->watch = watch;
}

uint8_t *memory_ram(const struct chip *chip, size_t *size)
{
    const struct region *ram = first_region(chip->model, false);
    *size = ram->last + 1U - ram->first;
    return chip->memory.view + ram->first;
}

uint8_t *memory_standby_ram(const struct chip *chip, size_t *size)
{
    size_t ram_size = 0;
    uint8_t *ram = memory_ram(chip, &ram_size);
    *size = power_standby_size(chip);
    return *size ? chip->memory.view + chip->model->standby.first : ram;
}

uint8_t memory_cell(const struct chip *chip, uint16_t address)
{
    return chip->memory.permanent[address - chip->memory.permanent_first];
}

void memory_set_cell(struct chip *chip, uint16_t address, uint8_t value)
{
    chip->memory.permanent[address - chip->memory.permanent_first] = value;
    if (!(chip->memory.eprom_hidden && chip->memory.flags[address] & IS_EPROM))
        chip->memory.view[address] = value;
    chip->memory.revision++;
}

void memory_erase(struct chip *chip)
{
    memset(chip->memory.permanent, ERASED_BYTE, permanent_size(chip->model));
    chip->memory.revision++;
    memory_map(chip);
}

void memory_inherit(struct chip *chip, const struct chip *old)
{
    memcpy(chip->memory.permanent, old->memory.permanent, permanent_size(chip->model));
    chip->memory.revision = old->memory.revision;
    memory_map(chip);
}

struct memories memory_export(const struct chip *chip)
{
    const struct model *model = chip->model;
    struct memories memories = {
        .permanent = {chip->memory.permanent, permanent_size(model)},
        .mor = model->mor_address ? memory_cell(chip, model->mor_address) : -1,
    };
    memories.standby.data = memory_standby_ram(chip, &memories.standby.size);
    return memories;
}

static bool restore(uint8_t *bytes, size_t size, struct span stored, struct error *error)
{
    if (stored.size != size)
        return fields_damaged(error, "has a memory of the wrong size");
    if (size)
        memcpy(bytes, stored.data, size);
    return true;
}

bool memory_import(struct chip *chip, const struct memories *memories, struct error *error)
{
    size_t standby_size = 0;
    uint8_t *standby = memory_standby_ram(chip, &standby_size);
    if (!restore(chip->memory.permanent, permanent_size(chip->model), memories->permanent, error) ||
        !restore(standby, standby_size, memories->standby, error))
        return false;
    if (chip->model->mor_address) {
        if (memories->mor < 0 || memories->mor > UINT8_MAX)
            return fields_damaged(error, "has no valid MOR");
        memory_set_cell(chip, chip->model->mor_address, (uint8_t)memories->mor);
    }
    memory_map(chip);
    return true;
}

/* The two parts of RAM on either side of the standby RAM. */
static uint8_t *volatile_ram(const struct chip *chip, unsigned tag, size_t *size)
{
    size_t ram_size = 0;
    size_t standby_size = 0;
    uint8_t *ram = memory_ram(chip, &ram_size);
    uint8_t *standby = memory_standby_ram(chip, &standby_size);
    size_t below = (size_t)(standby - ram);
    *size = tag == TAG_RAM_BELOW_STANDBY ? below : ram_size - below - standby_size;
    return tag == TAG_RAM_BELOW_STANDBY ? ram : standby + standby_size;
}

void memory_encode(const struct chip *chip, struct buffer *out)
{
    for (unsigned tag = TAG_RAM_BELOW_STANDBY; tag <= TAG_RAM_ABOVE_STANDBY; tag++) {
        size_t size = 0;
        const uint8_t *bytes = volatile_ram(chip, tag, &size);
        fields_put_bytes(out, tag, bytes, size);
    }
    fields_put_number(out, TAG_EPROM_HIDDEN, chip->memory.eprom_hidden);
}

bool memory_decode(struct chip *chip, struct span record, struct error *error)
{
    while (record.size) {
        unsigned tag = 0;
        struct span content;
        if (!fields_take(&record, &tag, &content, error))
            return false;
        if (tag == TAG_EPROM_HIDDEN) {
            chip->memory.eprom_hidden = content.size != 0;
            continue;
        }
        if (tag != TAG_RAM_BELOW_STANDBY && tag != TAG_RAM_ABOVE_STANDBY)
            return fields_unknown(error, tag);
        size_t size = 0;
        uint8_t *bytes = volatile_ram(chip, tag, &size);
        if (!restore(bytes, size, content, error))
            return false;
    }
    return true;
}
