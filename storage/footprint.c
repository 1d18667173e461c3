#include "storage/footprint.h"

/* Four bytes an edge, and a sixteenth more for the chunks' heads and the one being filled. */
#define FULL_TRACE_SIZE ((size_t)TRACE_KEPT_EDGES * 4 * 17 / 16)

static size_t size_of_bytes(const struct shared_bytes *bytes)
{
    return bytes ? sizeof *bytes + bytes->size : 0;
}

static size_t size_of_entries(const struct history_entry *entry)
{
    size_t size = 0;
    for (const struct shared_bytes *roms = NULL; entry; entry = entry->next) {
        const struct checkpoint *checkpoint = entry->checkpoint;
        size += sizeof *entry + sizeof *checkpoint + size_of_bytes(checkpoint->state) +
                size_of_bytes(checkpoint->effects) +
                (checkpoint->roms == roms ? 0 : size_of_bytes(checkpoint->roms));
        roms = checkpoint->roms;
    }
    return size;
}

static size_t size_of_rig(const struct rig *rig)
{
    const struct member *member = rig->member;
    const struct device_set *devices = &member->devices;
    size_t size = sizeof *rig + sizeof *member + sizeof *member->chip +
                  memory_block_size(member->chip->model) + devices->count * sizeof *devices->devices +
                  devices->ram.capacity + devices->rom.capacity + FULL_TRACE_SIZE +
                  rig->serial_log.bytes.capacity;
    for (size_t i = 0; rig->source && i < rig->source->file_count; i++)
        size += rig->source->files[i].size;
    return size;
}

struct footprint rack_footprint(const struct rack *rack)
{
    size_t history = size_of_entries(rack->history.past) + size_of_entries(rack->history.future);
    struct footprint footprint = {sizeof *rack + history, history};
    FOR_EACH_RIG (rig, rack)
        footprint.total += size_of_rig(rig);
    return footprint;
}
