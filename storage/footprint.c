#include "storage/footprint.h"

#include <string.h>

#include "core/asm/arena.h"

/* Four bytes an edge, and a sixteenth more for the chunks' heads and the one being filled. */
#define FULL_TRACE_SIZE ((size_t)TRACE_KEPT_EDGES * 4 * 17 / 16)

static size_t size_of_source(const struct source *source)
{
    const struct assembly *assembly = source->assembly;
    size_t size = sizeof *source;
    for (size_t i = 0; i < source->file_count; i++)
        size += source->files[i].size;
    if (assembly)
        size += sizeof *assembly->image + assembly->listing.capacity + arena_size(assembly->storage) +
                assembly->line_count * sizeof *assembly->lines +
                assembly->symbol_count * sizeof *assembly->symbols;
    return size;
}

static size_t size_of_debugger(const struct debugger *debugger)
{
    struct symbol_list names = symbols_list(debugger->symbols);
    size_t size = debugger->coverage ? sizeof *debugger->coverage : 0;
    for (size_t i = 0; debugger->coverage && i < COVERAGE_PAGES; i++)
        size += debugger->coverage->pages[i] ? COVERAGE_PAGE_SIZE * sizeof(struct tally) : 0;
    for (size_t i = 0; i < names.count; i++)
        size += sizeof *names.symbols + strlen(names.symbols[i].name) + 1;
    return size;
}

static size_t size_of_rig(const struct rig *rig)
{
    const struct member *member = rig->member;
    const struct device_set *devices = &member->devices;
    size_t size = sizeof *rig + sizeof *member + sizeof *member->chip +
                  memory_block_size(member->chip->model) + devices->count * sizeof *devices->devices +
                  devices->ram.capacity + devices->rom.capacity + FULL_TRACE_SIZE +
                  rig->serial_log.bytes.capacity + decoded_size(&member->chip->decoded);
    return size + size_of_debugger(&member->chip->debugger) + (rig->source ? size_of_source(rig->source) : 0);
}

struct footprint rack_footprint(const struct rack *rack)
{
    size_t history = rack->history.size;
    struct footprint footprint = {sizeof *rack + history, history};
    FOR_EACH_RIG (rig, rack)
        footprint.total += size_of_rig(rig);
    return footprint;
}
