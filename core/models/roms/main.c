/* A step of the build, and no part of the library: `rom_builder OUT.c SOURCE...` assembles the built-in ROMs
 * and writes them as C arrays. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/asm/assembler.h"
#include "core/models/m6805_parts.h"
#include "core/models/roms/roms.h"

#define MAX_SOURCES 32
#define MAX_SOURCE_SIZE 16384

/* The assembler needs the models, and they name the arrays that are yet to be made. */
#define EMPTY_ROM(name, ...) const uint8_t name[1];
BUILT_IN_ROMS(EMPTY_ROM)

struct rom {
    const char *name, *source;
    const struct model *model;
    uint16_t first;
};

#define ROM_ENTRY(name, model, first) {#name, #model ".asm", &(model), first},
static const struct rom roms[] = {BUILT_IN_ROMS(ROM_ENTRY)};

static bool read_source(const char *path, uint8_t *text, struct asm_file *source)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    const char *slash = strrchr(path, '/');
    *source = (struct asm_file){slash ? slash + 1 : path, text, fread(text, 1, MAX_SOURCE_SIZE, file)};
    bool whole = feof(file);
    fclose(file);
    return whole;
}

static bool stays_in_its_regions(const struct assembly *assembly)
{
    for (uint32_t address = 0; address < IMAGE_SIZE; address++) {
        const struct region *region = model_region_at(assembly->model, address);
        if (assembly->image->present[address] && !(region && region->kind == REGION_BOOTSTRAP))
            return false;
    }
    return true;
}

static bool print_rom(const struct rom *rom, struct asm_input input, struct buffer *out)
{
    struct error error;
    input.model = rom->model;
    while (input.main + 1 < input.file_count && strcmp(input.files[input.main].name, rom->source) != 0)
        input.main++;
    struct assembly *assembly = assemble(&input, &error);
    bool ok = assembly && assembly_succeeded(assembly, &error) &&
              (stays_in_its_regions(assembly) ||
               error_set(&error, ERROR_IMPOSSIBLE, "outside-memory", "It has bytes outside its ROM."));
    if (ok) {
        buffer_printf(out, "\nconst uint8_t %s[] = {", rom->name);
        for (uint32_t address = rom->first; address <= model_region_at(rom->model, rom->first)->last;
             address++)
            buffer_printf(out, "%u,", assembly->image->bytes[address]);
        buffer_printf(out, "};\n");
    } else {
        fprintf(stderr, "%s: %s\n", rom->source, error.detail);
    }
    assembly_free(assembly);
    return ok;
}

static bool write_file(const char *path, const struct buffer *text)
{
    FILE *file = text->failed ? NULL : fopen(path, "w");
    bool written = file && fwrite(text->data, 1, text->size, file) == text->size;
    if (file && fclose(file) == 0 && written)
        return true;
    fprintf(stderr, "%s: cannot be written\n", path);
    return false;
}

int main(int argc, char **argv)
{
    static uint8_t texts[MAX_SOURCES][MAX_SOURCE_SIZE];
    struct asm_file files[MAX_SOURCES];
    struct asm_input input = {.files = files};
    if (argc < 3 || argc - 2 > MAX_SOURCES) {
        fprintf(stderr, "usage: rom_builder OUT.c SOURCE... (at most %d)\n", MAX_SOURCES);
        return EXIT_FAILURE;
    }
    for (char **path = argv + 2; *path; path++, input.file_count++) {
        if (!read_source(*path, texts[input.file_count], &files[input.file_count])) {
            fprintf(stderr, "%s: cannot be read, or is over %d bytes\n", *path, MAX_SOURCE_SIZE);
            return EXIT_FAILURE;
        }
    }
    struct buffer out = {0};
    buffer_printf(&out, "#include <stdint.h>\n");
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(roms); i++)
        ok = print_rom(&roms[i], input, &out);
    ok = ok && write_file(argv[1], &out);
    buffer_free(&out);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
