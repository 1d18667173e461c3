#include <stdlib.h>

#include "api/chip_input.h"
#include "api/operations/operations.h"
#include "api/reply.h"
#include "core/asm/disassembler.h"
#include "core/chip/firmware.h"

#define DEFAULT_COUNT 16
#define MAX_COUNT 4096

static struct symbol_list names_of(const struct assembly *assembly)
{
    return assembly ? (struct symbol_list){assembly->symbols, assembly->symbol_count}
                    : (struct symbol_list){0};
}

static bool reply_source(struct call *call, const struct assembly *assembly)
{
    const struct chip *chip = call->rig->member->chip;
    struct image *image = calloc(1, sizeof *image);
    if (!image)
        return error_out_of_memory(&call->error);
    firmware_read(chip, image);
    disassemble_image(image, chip->model, names_of(assembly), &call->reply.body);
    free(image);
    return reply_written(call, TEXT_CONTENT_TYPE);
}

static void add_origin(json_t *instruction, const struct assembly *assembly, uint32_t address)
{
    for (size_t i = 0; i < assembly->symbol_count; i++)
        if (assembly->symbols[i].is_label && assembly->symbols[i].value == (int32_t)address)
            json_object_set_new(instruction, "label", json_text(assembly->symbols[i].name));
    const struct asm_line *line = assembly_line_at(assembly, address);
    if (line) {
        json_object_set_new(instruction, "file", json_text(assembly->sources[line->source].name));
        json_object_set_new(instruction, "line", json_integer(line->line));
    }
}

static bool reply_instructions(struct call *call, const struct assembly *assembly)
{
    const struct chip *chip = call->rig->member->chip;
    uint32_t top = chip->model->address_space;
    uint32_t address = chip->cpu.registers.pc;
    int64_t count = DEFAULT_COUNT;
    if (!input_address(input_query(call), "address", &address) ||
        !input_integer(input_query(call), "count", 1, MAX_COUNT, &count))
        return false;
    json_t *list = json_array();
    for (; count > 0 && address < top; count--) {
        uint8_t bytes[3];
        for (uint32_t i = 0; i < sizeof bytes; i++)
            bytes[i] = bus_peek(chip, (uint16_t)((address + i) % top));
        struct disassembled one = disassemble_one(chip->model, (uint16_t)address, bytes, names_of(assembly));
        json_t *instruction =
            json_pack("{s:i, s:o, s:o, s:i, s:o*}", "address", address, "bytes",
                      json_hex(one.bytes, one.size), "text", json_text(one.text), "cycles", one.cycles,
                      "target", one.has_target ? json_integer(one.target) : NULL);
        if (assembly)
            add_origin(instruction, assembly, address);
        json_array_append_new(list, instruction);
        address += one.size;
    }
    return reply_json(
        call, 200,
        json_pack("{s:o, s:o?}", "instructions", list, "next", address < top ? json_integer(address) : NULL));
}

bool disassembly_get(struct call *call)
{
    struct source *source = call->rig->source;
    const struct assembly *assembly = NULL;
    unsigned as_source = false;
    if (!input_choice(input_query(call), "format", "json asm", &as_source) ||
        (source &&
         !(assembly = source_assembly(source, call->rig->member->chip->model, false, &call->error))))
        return false;
    return as_source ? reply_source(call, assembly) : reply_instructions(call, assembly);
}
