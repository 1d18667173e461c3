#include "storage/history.h"

#include <stdlib.h>
#include <string.h>

#include "core/board/board_state.h"
#include "core/debug/debugger.h"
#include "storage/rack.h"

/* Stepping back replays this much, or one slice of a run if that is more. */
#define CHECKPOINT_SPACING_CYCLES 100000
/* Only a board of very unequal clocks gets here before HISTORY_CYCLES of its slowest chip. */
#define MAX_CHECKPOINTS 4000
/* Trimming walks the whole list, so it waits for this many new checkpoints, or for this part of a long list.
 */
#define ADDED_PER_TRIM 16
#define PART_PER_TRIM 4
#define USUAL_PART_ROOM 4095

enum { EFFECT_EDGES = 1, EFFECT_SERIAL };

struct shared_bytes *shared_bytes_make(struct span bytes)
{
    struct shared_bytes *shared = malloc(sizeof *shared + bytes.size);
    if (!shared)
        return NULL;
    shared->references = 1;
    shared->size = bytes.size;
    if (bytes.size)
        memcpy(shared->data, bytes.data, bytes.size);
    return shared;
}

void shared_bytes_release(struct shared_bytes *bytes)
{
    if (bytes && --bytes->references == 0)
        free(bytes);
}

struct checkpoint *checkpoint_create(size_t chip_count)
{
    struct checkpoint *checkpoint = calloc(1, sizeof *checkpoint + chip_count * sizeof(uint64_t));
    if (checkpoint)
        checkpoint->references = 1;
    return checkpoint;
}

void checkpoint_release(struct checkpoint *checkpoint)
{
    if (!checkpoint || --checkpoint->references)
        return;
    shared_bytes_release(checkpoint->state);
    shared_bytes_release(checkpoint->roms);
    shared_bytes_release(checkpoint->effects);
    free(checkpoint);
}

static struct history_entry *share_list(struct history_entry *list)
{
    if (list)
        list->references++;
    return list;
}

static void drop_list(struct history_entry **list)
{
    struct history_entry *entry = *list;
    *list = NULL;
    while (entry && --entry->references == 0) {
        struct history_entry *next = entry->next;
        checkpoint_release(entry->checkpoint);
        free(entry);
        entry = next;
    }
}

bool history_push(struct history_entry **list, struct checkpoint *checkpoint)
{
    struct history_entry *entry = checkpoint ? malloc(sizeof *entry) : NULL;
    if (!entry) {
        checkpoint_release(checkpoint);
        return false;
    }
    *entry = (struct history_entry){1, checkpoint, *list};
    *list = entry;
    return true;
}

/* Gives the first checkpoint, with a reference for the caller. */
static struct checkpoint *pop(struct history_entry **list)
{
    struct checkpoint *checkpoint = (*list)->checkpoint;
    struct history_entry *rest = share_list((*list)->next);
    checkpoint->references++;
    drop_list(list);
    *list = rest;
    // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): the reference taken above keeps it
    return checkpoint;
}

void history_share(struct history *history)
{
    share_list(history->past);
    share_list(history->future);
}

void history_clear(struct history *history)
{
    drop_list(&history->past);
    drop_list(&history->future);
    history->size = 0;
}

static size_t size_of_bytes(const struct shared_bytes *bytes)
{
    return bytes ? sizeof *bytes + bytes->size : 0;
}

void checkpoint_weigh(struct checkpoint *checkpoint)
{
    checkpoint->size =
        sizeof *checkpoint + size_of_bytes(checkpoint->state) + size_of_bytes(checkpoint->effects);
}

static size_t size_of_entry(const struct history_entry *entry)
{
    const struct checkpoint *checkpoint = entry->checkpoint;
    bool shares_roms = entry->next && entry->next->checkpoint->roms == checkpoint->roms;
    return sizeof *entry + checkpoint->size + (shares_roms ? 0 : size_of_bytes(checkpoint->roms));
}

void history_weigh(struct history *history)
{
    history->size = 0;
    for (const struct history_entry *entry = history->past; entry; entry = entry->next)
        history->size += size_of_entry(entry);
    for (const struct history_entry *entry = history->future; entry; entry = entry->next)
        history->size += size_of_entry(entry);
}

/* Empties the buffer. */
static struct shared_bytes *keep(struct buffer *bytes)
{
    struct shared_bytes *kept = bytes->failed ? NULL : shared_bytes_make(span_of(bytes));
    bytes->size = 0;
    return kept;
}

/* Those of the checkpoint before, as long as they stay the same. */
static struct shared_bytes *keep_roms(const struct rack *rack, struct buffer *bytes)
{
    struct shared_bytes *earlier = rack->history.past ? rack->history.past->checkpoint->roms : NULL;
    if (earlier && board_has_roms(&rack->board, span_of_shared(earlier))) {
        earlier->references++;
        return earlier;
    }
    board_encode_roms(&rack->board, bytes);
    return keep(bytes);
}

static struct shared_bytes *keep_effects(const struct rack *draft, struct buffer *effects)
{
    FOR_EACH_RIG (rig, draft) {
        size_t start = effects->size;
        if (rig->trace.end > rig->trace.first)
            trace_encode(&rig->trace, effects);
        fields_wrap(effects, EFFECT_EDGES, start);
        fields_put_bytes(effects, EFFECT_SERIAL, rig->serial_log.bytes.data, rig->serial_log.bytes.size);
    }
    return keep(effects);
}

static void add_checkpoint(struct rack *rack, const struct instant *change_began)
{
    struct history *history = &rack->history;
    struct checkpoint *checkpoint = checkpoint_create(rack->board.count);
    if (!checkpoint) {
        history_clear(history);
        return;
    }
    struct buffer bytes = {0};
    buffer_room(&bytes, USUAL_PART_ROOM);
    checkpoint->is_change = change_began != NULL;
    checkpoint->at = board_now(&rack->board);
    checkpoint->before = change_began ? *change_began : checkpoint->at;
    board_encode(&rack->board, DEBUG_FINDINGS, &bytes);
    checkpoint->state = keep(&bytes);
    checkpoint->roms = keep_roms(rack, &bytes);
    checkpoint->effects = change_began ? keep_effects(rack, &bytes) : NULL;
    buffer_free(&bytes);
    checkpoint_weigh(checkpoint);
    FOR_EACH_RIG (rig, rack)
        checkpoint->edges[rig->index] = rig->trace.end;
    bool whole = checkpoint->state && checkpoint->roms && (checkpoint->effects || !change_began);
    history->added_since_trim++;
    if (!history_push(&history->past, checkpoint) || !whole)
        history_clear(history);
    else
        history->size += size_of_entry(history->past);
}

static cycle_t cycles_since(const struct rack *rack, size_t chip, const struct checkpoint *checkpoint)
{
    return rack->board.members[chip]->chip->cycles - board_cycle_at(&rack->board, chip, checkpoint->at);
}

void history_note_time(struct rack *rack)
{
    const struct history_entry *latest = rack->history.past;
    bool is_due = !latest;
    for (size_t i = 0; latest && i < rack->board.count; i++)
        is_due |= cycles_since(rack, i, latest->checkpoint) >= CHECKPOINT_SPACING_CYCLES;
    if (OBSERVING && is_due)
        add_checkpoint(rack, NULL);
}

void history_note_change(struct rack *draft, struct instant before)
{
    drop_list(&draft->history.future);
    if (draft->history.past)
        add_checkpoint(draft, &before);
    draft->is_at_checkpoint = draft->history.past != NULL;
}

static bool is_old_enough(const struct rack *rack, const struct checkpoint *checkpoint)
{
    for (size_t i = 0; i < rack->board.count; i++)
        if (cycles_since(rack, i, checkpoint) < HISTORY_CYCLES)
            return false;
    return true;
}

void history_trim(struct rack *rack)
{
    if (rack->history.added_since_trim < MAX(ADDED_PER_TRIM, rack->history.kept_by_trim / PART_PER_TRIM))
        return;
    rack->history.added_since_trim = 0;
    size_t kept = 0;
    size_t changes = 0;
    for (struct history_entry *entry = rack->history.past; entry; entry = entry->next) {
        /* The one after the last promised change has the state from before that change. */
        if (changes == HISTORY_CHANGES || ++kept == MAX_CHECKPOINTS || is_old_enough(rack, entry->checkpoint))
            drop_list(&entry->next);
        changes += entry->checkpoint->is_change;
    }
    rack->history.kept_by_trim = kept;
    history_weigh(&rack->history);
}

bool history_load(struct rack *rack, const struct checkpoint *checkpoint, struct error *error)
{
    struct board board = {0};
    if (!board_decode(&board, span_of_shared(checkpoint->state), span_of_shared(checkpoint->roms), error))
        return false;
    if (board.count == rack->board.count)
        return rack_take_state(rack, &board, error);
    board_clear(&board);
    return fields_damaged(error, "has the history of another board");
}

bool history_take_back(struct history *history, struct error *error)
{
    struct checkpoint *checkpoint = pop(&history->past);
    if (checkpoint->is_change)
        return history_push(&history->future, checkpoint) || error_out_of_memory(error);
    checkpoint_release(checkpoint);
    return true;
}

const struct instant *history_next_change(const struct history *history)
{
    return history->future ? &history->future->checkpoint->before : NULL;
}

static void repeat_effects(struct rack *rack, struct span effects)
{
    FOR_EACH_RIG (rig, rack) {
        struct span edges;
        struct span bytes;
        struct trace added = {0};
        struct error ignored;
        if (!fields_expect(&effects, EFFECT_EDGES, &edges, &ignored) ||
            !fields_expect(&effects, EFFECT_SERIAL, &bytes, &ignored))
            return;
        if (edges.size && trace_decode(&added, edges, rig->member->chip->model->signal_count, &ignored))
            trace_extend(&rig->trace, &added);
        trace_free(&added);
        serial_log_add(&rig->serial_log, bytes.data, bytes.size);
    }
}

void history_repeat_changes(struct rack *rack)
{
    struct history *history = &rack->history;
    while (history->future && !instant_before(board_now(&rack->board), *history_next_change(history))) {
        struct error ignored;
        struct checkpoint *change = pop(&history->future);
        bool loaded = history_load(rack, change, &ignored);
        if (loaded)
            repeat_effects(rack, span_of_shared(change->effects));
        if (!history_push(&history->past, change) || !loaded)
            history_clear(history);
    }
}
