#include "core/chip/firmware.h"

/* Whether the bytes present in a range are all $00 or all $FF. */
static bool is_blank(const struct image *image, uint32_t first, uint32_t last)
{
    unsigned ones = 0;
    unsigned zeros = 0;
    for (uint32_t address = first; address <= last; address++) {
        if (image->present[address]) {
            ones |= image->bytes[address];
            zeros |= (uint8_t)~image->bytes[address];
        }
    }
    return !ones || !zeros;
}

static bool is_whole_dump(const struct model *model, const struct image *image)
{
    uint32_t first = 0;
    uint32_t last = 0;
    return image_next_range(image, &first, &last) && first == 0 && last >= model->address_space - 1;
}

static int address_digits(const struct model *model)
{
    return model->address_space > 0x1000 ? 4 : 3;
}

static bool name_the_ranges(const struct model *model, struct error *error)
{
    const char *separator = "";
    error_append(error, " The %s takes firmware at ", model->name);
    for (const struct region *region = model->regions; region < model->regions + model->region_count;
         region++) {
        if (region_holds_firmware(region)) {
            error_append(error, "%s$%0*X-$%0*X", separator, address_digits(model), region->first,
                         address_digits(model), region->last);
            separator = ", ";
        }
    }
    return error_append(error, ". Is the file for another model?");
}

static bool refuse(const struct model *model, const char *code, const char *problem, uint32_t first,
                   uint32_t last, struct error *error)
{
    error_set(error, ERROR_IMPOSSIBLE, code, "The file has bytes at $%0*X-$%0*X, %s.", address_digits(model),
              first, address_digits(model), last, problem);
    return name_the_ranges(model, error);
}

static bool has_place(const struct image *image, const struct region *region)
{
    if (region && region->kind == REGION_BOOTSTRAP)
        return !is_blank(image, region->first, region->last);
    return region && region_holds_firmware(region);
}

bool firmware_sort(const struct chip *chip, struct image *image, struct image *skipped, struct error *error)
{
    const struct model *model = chip->model;
    bool whole_dump = is_whole_dump(model, image);
    bool has_firmware = false;
    uint32_t lowest = IMAGE_SIZE;
    uint32_t highest = 0;
    for (uint32_t first = 0, last = 0; image_next_range(image, &first, &last); first = last + 1) {
        /* Take the run one region, or one gap between regions, at a time. */
        const struct region *region = model_region_at(model, first);
        uint32_t run_last = last;
        for (last = first; last < run_last && model_region_at(model, last + 1) == region;)
            last++;
        lowest = MIN(lowest, first);
        highest = last;
        if (last >= model->address_space)
            return refuse(model, "outside-memory", "beyond the chip's address space", first, last, error);
        if ((!region || region->kind == REGION_ZEROS) && !whole_dump && !is_blank(image, first, last))
            return refuse(model, "outside-memory", "where the chip has no memory", first, last, error);
        has_firmware |= region && region_holds_firmware(region);
        if (has_place(image, region))
            continue;
        for (uint32_t address = first; address <= last; address++) {
            skipped->present[address] = true;
            image->present[address] = false;
        }
    }
    if (lowest == IMAGE_SIZE)
        return error_set(error, ERROR_IMPOSSIBLE, "no-firmware", "The file holds no bytes to load.");
    return has_firmware || refuse(model, "no-firmware", "but none in the chip's ROM", lowest, highest, error);
}

void firmware_install(struct chip *chip, const struct image *image)
{
    memory_erase(chip);
    for (uint32_t address = 0; address < chip->model->address_space; address++)
        if (image->present[address])
            memory_set_cell(chip, (uint16_t)address, image->bytes[address]);
    memory_map(chip);
}

void firmware_read(const struct chip *chip, struct image *image)
{
    const struct model *model = chip->model;
    for (const struct region *region = model->regions; region < model->regions + model->region_count;
         region++) {
        if (!region_is_permanent(region))
            continue;
        for (uint32_t address = region->first; address <= region->last; address++) {
            image->bytes[address] = memory_cell(chip, (uint16_t)address);
            image->present[address] = true;
        }
        if (!has_place(image, region))
            for (uint32_t address = region->first; address <= region->last; address++)
                image->present[address] = false;
    }
}

bool firmware_is_secured(const struct chip *chip)
{
    return chip->model->mor_security &&
           memory_cell(chip, chip->model->mor_address) & chip->model->mor_security;
}

bool firmware_check_reset_vector(const struct chip *chip, struct buffer *warning)
{
    const struct model *model = chip->model;
    uint16_t place = chip->vector_top;
    unsigned vector = bus_peek(chip, place) << 8 | bus_peek(chip, place + 1);
    unsigned start = vector & (model->address_space - 1);
    int digits = address_digits(model);
    if (vector == 0 || vector == UINT16_MAX)
        buffer_printf(
            warning,
            "The reset vector at $%0*X is erased, so the chip starts at $%0*X. Put the address of the "
            "first instruction there.",
            digits, place, digits, start);
    else if (chip->memory.flags[start] & SLOW_READ)
        buffer_printf(warning, "The reset vector at $%0*X points to $%0*X, where there is no memory.", digits,
                      place, digits, start);
    else
        return false;
    return true;
}
