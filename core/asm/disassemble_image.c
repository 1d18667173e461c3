#include "core/asm/disassembler.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/asm/decode.h"
#include "core/asm/model_names.h"
#include "core/asm/name_table.h"

#define LONGEST_NAME 100
#define BYTES_PER_ROW 8
#define SHORTEST_FILL 16
#define PAGE_ONE 0x100
#define INDENT "        "

enum role { ROLE_DATA, ROLE_OPCODE, ROLE_VECTOR, ROLE_REST /* of an instruction or a vector */ };

struct survey {
    const struct image *image;
    const struct model *model;
    struct buffer *out;
    struct arena_block *storage;
    struct name_table taken;
    uint8_t roles[IMAGE_SIZE];
    bool is_target[IMAGE_SIZE];
    const char *names[IMAGE_SIZE];
    uint16_t pending[IMAGE_SIZE]; /* each target is put here once */
    size_t pending_count;
};

static const char *name_of(const void *context, uint16_t address)
{
    const struct survey *survey = context;
    return survey->names[address] ? survey->names[address] : decode_register_name(survey->model, address);
}

static struct disassembled decode_at(const struct survey *survey, uint32_t address)
{
    uint8_t bytes[3] = {0};
    memcpy(bytes, survey->image->bytes + address, MIN(sizeof bytes, IMAGE_SIZE - address));
    return decode_instruction(survey->model, (uint16_t)address, bytes, (struct namer){name_of, survey});
}

/* What a dump holds for RAM and I/O is not what the CPU would find there. */
static bool is_program_byte(const struct survey *survey, uint32_t address)
{
    const struct region *region = model_region_at(survey->model, address);
    return address < survey->model->address_space && survey->image->present[address] &&
           (!region || region_is_permanent(region));
}

static bool claim(struct survey *survey, uint32_t address, size_t size, enum role role)
{
    for (uint32_t at = address; at < address + size; at++)
        if (!is_program_byte(survey, at) || survey->roles[at] != ROLE_DATA)
            return false;
    memset(survey->roles + address, ROLE_REST, size);
    survey->roles[address] = (uint8_t)role;
    return true;
}

static void add_target(struct survey *survey, uint16_t address)
{
    if (!survey->is_target[address])
        survey->pending[survey->pending_count++] = address;
    survey->is_target[address] = true;
}

static uint16_t word_at(const struct survey *survey, uint32_t address)
{
    return (uint16_t)(survey->image->bytes[address] << 8 | survey->image->bytes[address + 1]);
}

static void follow_code(struct survey *survey)
{
    const struct model *model = survey->model;
    for (size_t i = 0; i < model->vector_count; i++)
        if (claim(survey, model->vectors[i].address, 2, ROLE_VECTOR))
            add_target(survey,
                       (uint16_t)(word_at(survey, model->vectors[i].address) & (model->address_space - 1)));
    while (survey->pending_count) {
        for (uint32_t address = survey->pending[--survey->pending_count]; address < IMAGE_SIZE;) {
            struct disassembled instruction = decode_at(survey, address);
            if (!instruction.cycles || !claim(survey, address, instruction.size, ROLE_OPCODE))
                break;
            if (instruction.has_target)
                add_target(survey, instruction.target);
            if (!instruction.falls_through)
                break;
            address += instruction.size;
        }
    }
}

/* Gives the name as stored, or NULL if it is in use. */
static const char *take_name(struct survey *survey, const char *text)
{
    if (name_table_find(&survey->taken, word_of(text), 0))
        return NULL;
    const struct name *name =
        name_table_add(&survey->taken, &survey->storage, word_of(text), 0, sizeof *name);
    survey->out->failed |= !name;
    return name ? name->text : NULL;
}

static void offer_name(struct survey *survey, uint16_t address, const char *text)
{
    /* A lone A, B or X could be read as the register. */
    size_t length = scan_name(text).length;
    bool usable = is_letter(*text) && !text[length] && length <= LONGEST_NAME &&
                  (text[1] || !strchr("ABX", to_upper(*text)));
    if (usable && !survey->names[address])
        survey->names[address] = take_name(survey, text);
}

static void choose_names(struct survey *survey, struct symbol_list given)
{
    const struct model *model = survey->model;
    struct model_name predefined;
    for (size_t cursor = 0; model_names_next(model, &cursor, &predefined);)
        take_name(survey, predefined.text);
    for (int labels = 1; labels >= 0; labels--) {
        for (size_t i = 0; i < given.count; i++) {
            const struct asm_symbol *symbol = &given.symbols[i];
            uint16_t address = (uint16_t)symbol->value;
            if (symbol->is_label == labels && symbol->value == address &&
                (labels || !decode_register_name(model, address)))
                offer_name(survey, address, symbol->name);
        }
    }
    char text[LONGEST_NAME];
    for (size_t i = model->vector_count; i-- > 0;) {
        const struct vector *vector = &model->vectors[i];
        snprintf(text, sizeof text, "on_%s", vector->name);
        if (survey->roles[vector->address] == ROLE_VECTOR &&
            survey->roles[word_at(survey, vector->address)] == ROLE_OPCODE)
            offer_name(survey, word_at(survey, vector->address), text);
    }
    for (uint32_t address = 0; address < IMAGE_SIZE; address++) {
        if (survey->is_target[address] && survey->roles[address] == ROLE_OPCODE) {
            snprintf(text, sizeof text, "L%04X", address);
            offer_name(survey, (uint16_t)address, text);
        }
    }
}

static bool starts_line(const struct survey *survey, uint32_t address)
{
    return survey->image->present[address] && survey->roles[address] != ROLE_REST;
}

static uint32_t put_instruction(struct survey *survey, uint32_t address)
{
    struct disassembled instruction = decode_at(survey, address);
    int mnemonic = (int)strcspn(instruction.text, " ");
    buffer_printf(survey->out, INDENT "%-7.*s %-23s ; %04X  ", mnemonic, instruction.text,
                  skip_blanks(instruction.text + mnemonic), address);
    buffer_append_hex(survey->out, instruction.bytes, instruction.size);
    buffer_append_byte(survey->out, '\n');
    return instruction.size;
}

static uint32_t put_vector(struct survey *survey, uint32_t address)
{
    const struct vector *vector = survey->model->vectors;
    while (vector->address != address)
        vector++;
    char number[8];
    snprintf(number, sizeof number, "$%04X", word_at(survey, address));
    const char *name = survey->names[word_at(survey, address)];
    buffer_printf(survey->out, INDENT "fdb     %-23s ; %04X  %s\n", name ? name : number, address,
                  vector->name);
    return 2;
}

static bool continues_data(const struct survey *survey, uint32_t address)
{
    return address < IMAGE_SIZE && survey->image->present[address] && survey->roles[address] == ROLE_DATA &&
           !survey->names[address] && address != PAGE_ONE && address != survey->model->mor_address;
}

static uint32_t count_alike(const struct survey *survey, uint32_t address)
{
    const uint8_t *bytes = survey->image->bytes;
    uint32_t count = 1;
    while (continues_data(survey, address + count) && bytes[address + count] == bytes[address])
        count++;
    return count;
}

static uint32_t put_data(struct survey *survey, uint32_t address)
{
    const uint8_t *bytes = survey->image->bytes + address;
    if (address && address == survey->model->mor_address) {
        buffer_printf(survey->out, INDENT "fcb     $%-22.2X ; %04X  MOR\n", bytes[0], address);
        return 1;
    }
    uint32_t count = count_alike(survey, address);
    if (count >= SHORTEST_FILL) {
        buffer_printf(survey->out, INDENT "fill    $%02X,%u\n", bytes[0], count);
        return count;
    }
    buffer_printf(survey->out, INDENT "fcb     $%02X", bytes[0]);
    for (count = 1; count < BYTES_PER_ROW && continues_data(survey, address + count) &&
                    count_alike(survey, address + count) < SHORTEST_FILL;
         count++)
        buffer_printf(survey->out, ",$%02X", bytes[count]);
    buffer_append_byte(survey->out, '\n');
    return count;
}

static void put_source(struct survey *survey)
{
    struct buffer *out = survey->out;
    buffer_printf(out, "; Firmware for the %s\n", survey->model->name);
    for (uint32_t address = 0; address < IMAGE_SIZE; address++)
        if (survey->names[address] && !starts_line(survey, address))
            buffer_printf(out, "%-7s equ     $%04X\n", survey->names[address], address);
    uint32_t last = 0;
    for (uint32_t address = 0; image_next_range(survey->image, &address, &last);) {
        for (uint32_t size = 0; address <= last; address += size) {
            /* A fresh origin keeps a label just past page zero from settling inside it. */
            if (size == 0 || (address >= PAGE_ONE && address - size < PAGE_ONE))
                buffer_printf(out, "\n" INDENT "org     $%04X\n", address);
            if (survey->names[address])
                buffer_printf(out, "%s:\n", survey->names[address]);
            if (survey->roles[address] == ROLE_OPCODE)
                size = put_instruction(survey, address);
            else if (survey->roles[address] == ROLE_VECTOR)
                size = put_vector(survey, address);
            else
                size = put_data(survey, address);
        }
    }
}

void disassemble_image(const struct image *image, const struct model *model, struct symbol_list names,
                       struct buffer *out)
{
    struct survey *survey = calloc(1, sizeof *survey);
    if (!survey) {
        out->failed = true;
        return;
    }
    survey->image = image;
    survey->model = model;
    survey->out = out;
    follow_code(survey);
    choose_names(survey, names);
    put_source(survey);
    name_table_free(&survey->taken);
    arena_free(survey->storage);
    free(survey);
}
