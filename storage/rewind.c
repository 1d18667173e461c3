#include "storage/rewind.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/board/board_run.h"
#include "core/debug/debugger.h"

#define REPLAY_WORK 1000000
/* A chip that was asleep for long after a long busy spell could otherwise have that stepped through. */
#define MAX_REPLAYED_STEPS 1000000

/* A stretch of the past in which nothing came from outside. */
struct stretch {
    const struct history_entry *entry; /* where it starts */
    struct instant end;
};

static struct stretch latest_stretch(const struct rack *rack)
{
    return (struct stretch){rack->history.past, board_now(&rack->board)};
}

static struct stretch stretch_before(struct stretch stretch)
{
    return (struct stretch){stretch.entry->next, stretch.entry->checkpoint->before};
}

static void mute(struct rack *rack, bool muted)
{
    FOR_EACH_RIG (rig, rack)
        debugger_mute(rig->member->chip, muted);
}

/* The recordings are cut back too, and the replay then makes them again. */
static bool go_to_start(struct rack *rack, struct stretch stretch, struct error *error)
{
    const struct checkpoint *checkpoint = stretch.entry->checkpoint;
    if (!history_load(rack, checkpoint, error))
        return false;
    FOR_EACH_RIG (rig, rack)
        rig_start_recordings(rig, checkpoint->edges[rig->index]);
    mute(rack, true);
    return true;
}

/* Runs until the goal is met or `limit` is reached. `rig`, `goal` and `stopped_for` may be NULL. */
static bool replay(struct rack *rack, const struct rig *rig, struct goal *goal, struct instant limit,
                   enum stop_reason *stopped_for, struct error *error)
{
    struct board_run run = {rig ? rig->index : BOARD_NO_LEAD, goal, &limit};
    while (instant_before(board_now(&rack->board), limit)) {
        enum stop_reason reason = board_run(&rack->board, &run, REPLAY_WORK);
        if (run.lacked_memory)
            return error_out_of_memory(error);
        bool other_chip_faulted = reason == STOP_FAULT && rack->board.count > 1 && run.stopped_by != run.lead;
        if (reason != STOP_NONE && !other_chip_faulted) {
            if (stopped_for)
                *stopped_for = reason;
            break;
        }
    }
    return true;
}

static bool refuse_as_too_far(const struct rig *rig, const char *what, struct error *error)
{
    const struct history_entry *oldest = rig->rack->history.past;
    while (oldest && oldest->next)
        oldest = oldest->next;
    cycle_t first = oldest ? board_cycle_at(&rig->rack->board, rig->index, oldest->checkpoint->at)
                           : rig->member->chip->cycles;
    return error_set(error, ERROR_CONFLICT, "before-history",
                     "%s the kept history, which begins at cycle %" PRIu64 ".", what, first);
}

static bool go_to_cycle(struct rig *rig, cycle_t cycle, struct error *error)
{
    struct rack *rack = rig->rack;
    struct history *history = &rack->history;
    const struct history_entry *start = history->past;
    bool in_board_time = cycle >= rack->board.origins[rig->index];
    struct instant target =
        board_instant(&rack->board, rig->index, in_board_time ? cycle : rig->member->chip->cycles);
    while (start && instant_before(target, start->checkpoint->at))
        start = start->next;
    if (!start || !in_board_time)
        return refuse_as_too_far(rig, "That is before", error);
    while (history->past != start) {
        /* A cycle within a change that took time is rounded down to just before the change. */
        if (instant_before(history->past->checkpoint->before, target))
            target = history->past->checkpoint->before;
        if (!history_take_back(history, error))
            return false;
    }
    if (!go_to_start(rack, (struct stretch){start}, error) || !replay(rack, NULL, NULL, target, NULL, error))
        return false;
    mute(rack, false);
    return true;
}

static bool land(struct rig *rig, cycle_t cycle, struct error *error)
{
    if (!go_to_cycle(rig, cycle, error))
        return false;
    const struct chip *chip = rig->member->chip;
    if (chip_is_paused(chip) && !go_to_cycle(rig, chip_instruction_start(chip), error))
        return false;
    FOR_EACH_RIG (each, rig->rack) {
        each->epoch++;
        each->run_began = each->member->chip->cycles;
        each->stop = (struct stop){STOP_NONE};
        /* A hit in an instruction that had not ended belongs to the time that was left. */
        each->member->chip->debugger.breakpoints.pending = false;
    }
    return true;
}

bool rewind_to_cycle(struct rig *rig, cycle_t cycle, struct error *error)
{
    history_note_time(rig->rack);
    return land(rig, cycle, error);
}

/* The cycles in which steps ended, as far as they lie before `below`. The last `capacity` are kept. */
struct boundaries {
    cycle_t *cycles;
    size_t capacity, count;
    cycle_t below;
    size_t steps_left;
};

static void note_boundary(struct boundaries *found, cycle_t cycle)
{
    if (cycle < found->below)
        found->cycles[found->count++ % found->capacity] = cycle;
}

/* Steps from cycle `from`, or from the stretch's start if that is later, to its end. */
static bool step_through(struct rig *rig, struct stretch stretch, cycle_t from, struct boundaries *found,
                         struct error *error)
{
    struct rack *rack = rig->rack;
    const struct checkpoint *start = stretch.entry->checkpoint;
    if (!go_to_start(rack, stretch, error))
        return false;
    found->count = 0;
    if (from > rig->member->chip->cycles) {
        if (!replay(rack, NULL, NULL, board_instant(&rack->board, rig->index, from), NULL, error))
            return false;
    } else if ((!stretch.entry->next && !chip_is_paused(rig->member->chip)) ||
               instant_before(start->before, start->at)) {
        note_boundary(found, rig->member->chip->cycles);
    }
    for (enum stop_reason reason = STOP_STEP; reason == STOP_STEP; found->steps_left--) {
        if (!found->steps_left)
            return error_set(error, ERROR_CONFLICT, "too-far-to-step",
                             "That step lies too far back to be found; rewind to a cycle instead.");
        struct goal goal = goal_of_steps(rig->member, 1);
        goal.cycle = CYCLE_NEVER;
        reason = STOP_NONE;
        if (!replay(rack, rig, &goal, stretch.end, &reason, error))
            return false;
        if (reason == STOP_STEP)
            note_boundary(found, rig->member->chip->cycles);
    }
    return true;
}

/* Looks at ever more of the end of a stretch, until it has enough boundaries or has seen all. */
static bool search_stretch(struct rig *rig, struct stretch stretch, struct boundaries *found,
                           struct error *error)
{
    const struct board *board = &rig->rack->board;
    cycle_t first = board_cycle_at(board, rig->index, stretch.entry->checkpoint->at);
    cycle_t last = board_cycle_at(board, rig->index, stretch.end);
    for (cycle_t span = (found->capacity + 2) * CPU_MAX_INSTRUCTION_CYCLES;; span *= 2) {
        cycle_t from = last - MIN(span, last - first);
        if (!step_through(rig, stretch, from, found, error))
            return false;
        if (found->count >= found->capacity || from == first)
            return true;
    }
}

static bool find_step(struct rig *rig, struct boundaries *found, cycle_t *cycle, struct error *error)
{
    for (struct stretch stretch = latest_stretch(rig->rack); stretch.entry;
         stretch = stretch_before(stretch)) {
        if (!search_stretch(rig, stretch, found, error))
            return false;
        if (found->count >= found->capacity) {
            *cycle = found->cycles[found->count % found->capacity];
            return true;
        }
        found->capacity -= found->count;
    }
    return refuse_as_too_far(rig, "That step is before", error);
}

bool rewind_steps(struct rig *rig, size_t count, struct error *error)
{
    struct boundaries found = {malloc(count * sizeof(cycle_t)), count, 0, rig->member->chip->cycles,
                               MAX_REPLAYED_STEPS};
    if (!found.cycles)
        return error_out_of_memory(error);
    cycle_t cycle = 0;
    bool done = find_step(rig, &found, &cycle, error) && land(rig, cycle, error);
    free(found.cycles);
    return done;
}

bool rewind_to_write(struct rig *rig, uint16_t address, struct error *error)
{
    struct rack *rack = rig->rack;
    for (struct stretch stretch = latest_stretch(rack); stretch.entry; stretch = stretch_before(stretch)) {
        struct goal goal = {.cycle = CYCLE_NEVER, .last_write = {true, address, CYCLE_NEVER}};
        if (!go_to_start(rack, stretch, error) || !replay(rack, rig, &goal, stretch.end, NULL, error))
            return false;
        if (goal.last_write.found_at != CYCLE_NEVER)
            return land(rig, goal.last_write.found_at, error);
    }
    return refuse_as_too_far(rig, "No instruction wrote there within", error);
}
