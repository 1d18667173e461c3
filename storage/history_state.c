/* A history in its stored form: the checkpoints of each list, in the list's order. */
#include <string.h>

#include "core/board/board_state.h"
#include "storage/history.h"
#include "storage/rack.h"

enum { TAG_PAST = 1, TAG_FUTURE };
enum { PART_TIMES = 1, PART_STATE, PART_ROMS, PART_EFFECTS, PART_EDGES };

static const struct field time_field_list[] = {
    FIELD(1, struct checkpoint, is_change, true),
    FIELD(2, struct checkpoint, before.ticks, INT64_MAX),
    FIELD(3, struct checkpoint, before.hz, CHIP_MAX_CLOCK_HZ),
    FIELD(4, struct checkpoint, at.ticks, INT64_MAX),
    FIELD(5, struct checkpoint, at.hz, CHIP_MAX_CLOCK_HZ),
};
static const struct field_table time_fields = FIELD_TABLE(time_field_list);

static void put_shared(struct buffer *out, unsigned tag, const struct shared_bytes *bytes)
{
    fields_put_bytes(out, tag, span_of_shared(bytes).data, span_of_shared(bytes).size);
}

/* NULL if memory runs out. */
static struct shared_bytes *present_roms(const struct rack *rack)
{
    struct buffer bytes = {0};
    board_encode_roms(&rack->board, &bytes);
    struct shared_bytes *roms = bytes.failed ? NULL : shared_bytes_make(span_of(&bytes));
    buffer_free(&bytes);
    return roms;
}

static bool are_equal(const struct shared_bytes *a, const struct shared_bytes *b)
{
    return a == b || (a && b && a->size == b->size && memcmp(a->data, b->data, a->size) == 0);
}

/* ROMs are stored as no bytes if they are those of the checkpoint before, or for the very first the board's
 * present ones. Returns the last checkpoint's. */
static const struct shared_bytes *encode_list(const struct history_entry *entry, unsigned tag,
                                              size_t chip_count, const struct shared_bytes *roms,
                                              struct buffer *out)
{
    for (; entry; entry = entry->next) {
        const struct checkpoint *checkpoint = entry->checkpoint;
        size_t start = out->size;
        fields_put_struct(out, PART_TIMES, time_fields, checkpoint);
        put_shared(out, PART_STATE, checkpoint->state);
        put_shared(out, PART_ROMS, are_equal(checkpoint->roms, roms) ? NULL : checkpoint->roms);
        put_shared(out, PART_EFFECTS, checkpoint->effects);
        for (size_t i = 0; i < chip_count; i++)
            fields_put_number(out, PART_EDGES, checkpoint->edges[i]);
        fields_wrap(out, tag, start);
        roms = checkpoint->roms;
    }
    return roms;
}

void history_encode(const struct rack *rack, struct buffer *out)
{
    struct shared_bytes *present = present_roms(rack);
    const struct shared_bytes *oldest =
        encode_list(rack->history.past, TAG_PAST, rack->board.count, present, out);
    encode_list(rack->history.future, TAG_FUTURE, rack->board.count, oldest, out);
    shared_bytes_release(present);
}

static bool decode_checkpoint(struct checkpoint *checkpoint, struct span record, size_t chip_count,
                              struct shared_bytes *earlier_roms, struct error *error)
{
    struct span times;
    struct span state;
    struct span roms;
    struct span effects;
    if (!fields_expect(&record, PART_TIMES, &times, error) ||
        !fields_get_struct(times, time_fields, checkpoint, error) ||
        !fields_expect(&record, PART_STATE, &state, error) ||
        !fields_expect(&record, PART_ROMS, &roms, error) ||
        !fields_expect(&record, PART_EFFECTS, &effects, error))
        return false;
    if (!checkpoint->before.hz || !checkpoint->at.hz)
        return fields_damaged(error, "has an impossible checkpoint");
    for (size_t i = 0; i < chip_count; i++) {
        struct span count;
        if (!fields_expect(&record, PART_EDGES, &count, error) ||
            !fields_get_number(count, "edge count", INT64_MAX, &checkpoint->edges[i], error))
            return false;
    }
    checkpoint->state = shared_bytes_make(state);
    checkpoint->effects = shared_bytes_make(effects);
    checkpoint_weigh(checkpoint);
    checkpoint->roms = roms.size ? shared_bytes_make(roms) : earlier_roms;
    if (!roms.size)
        earlier_roms->references++;
    return (checkpoint->state && checkpoint->effects && checkpoint->roms) || error_out_of_memory(error);
}

static bool decode_lists(struct rack *rack, struct span record, struct shared_bytes *roms,
                         struct error *error)
{
    struct history_entry **ends[] = {[TAG_PAST] = &rack->history.past, [TAG_FUTURE] = &rack->history.future};
    while (record.size) {
        unsigned tag = 0;
        struct span content;
        if (!fields_take(&record, &tag, &content, error))
            return false;
        if (tag != TAG_PAST && tag != TAG_FUTURE)
            return fields_unknown(error, tag);
        if (!history_push(ends[tag], checkpoint_create(rack->board.count)))
            return error_out_of_memory(error);
        struct checkpoint *checkpoint = (*ends[tag])->checkpoint;
        ends[tag] = &(*ends[tag])->next;
        if (!decode_checkpoint(checkpoint, content, rack->board.count, roms, error))
            return false;
        roms = checkpoint->roms;
        /* Or a board that gains only a few between loads would never be trimmed. */
        rack->history.added_since_trim++;
    }
    history_weigh(&rack->history);
    return true;
}

bool history_decode(struct rack *rack, struct span record, struct error *error)
{
    struct shared_bytes *present = present_roms(rack);
    bool decoded = present ? decode_lists(rack, record, present, error) : error_out_of_memory(error);
    shared_bytes_release(present);
    return decoded;
}
