/* Keeps the loaded boards within the daemon's memory budget. Near it, idle boards are put away, the longest
 * unused first. Past it, the boards with the most history lose that, and no further board is loaded. */
#include "daemon/allocator.h"
#include "daemon/slot.h"
#include "daemon/slot_state.h"

/* More idle boards than this stay only for a moment, however much room there is. */
#define MAX_IDLE_BOARDS 256
#define MOMENT SECOND
/* Idle boards leave this part of the budget free: for loads, for drafts and for what the allocator wastes. */
#define SPARE_PART 3
#define MIB ((size_t)1 << 20)
#define WORTH_RETURNING (8 * MIB)

/* All of the static ones are called with the engine's lock held. */
static void set_standing(struct slot *slot, enum standing standing)
{
    struct residents *residents = &slot->engine->residents;
    if (slot->standing == STANDING_IDLE)
        TAILQ_REMOVE(&residents->idle, slot, idle_link);
    if (standing == STANDING_IDLE)
        TAILQ_INSERT_TAIL(&residents->idle, slot, idle_link);
    residents->counts[slot->standing]--;
    residents->counts[standing]++;
    if (slot->standing == STANDING_EVICTED)
        residents->leaving -= slot->counted.total;
    if (standing == STANDING_EVICTED)
        residents->leaving += slot->counted.total;
    slot->standing = standing;
}

static void set_footprint(struct slot *slot, struct footprint footprint)
{
    struct residents *residents = &slot->engine->residents;
    residents->used.total += footprint.total - slot->counted.total;
    residents->used.history += footprint.history - slot->counted.history;
    if (slot->standing == STANDING_EVICTED)
        residents->leaving += footprint.total - slot->counted.total;
    slot->counted = footprint;
}

/* Not for what a history trims, since it soon grows into that again. */
static void free_down_to(struct slot *slot, size_t total)
{
    slot->engine->residents.freed += slot->counted.total - total;
    set_footprint(slot, (struct footprint){total, 0});
}

void slots_make_room(struct engine *engine, size_t wanted)
{
    struct residents *residents = &engine->residents;
    struct error ignored;
    if (!writer_is_sound(engine->writer, &ignored))
        return;
    int64_t now = clock_steady();
    size_t limit = residents->budget - residents->budget / SPARE_PART;
    for (struct slot *oldest; (oldest = TAILQ_FIRST(&residents->idle));) {
        bool is_crowded =
            residents->counts[STANDING_IDLE] > MAX_IDLE_BOARDS && now - oldest->idle_since >= MOMENT;
        if (!is_crowded && residents->used.total - residents->leaving + wanted <= limit)
            return;
        set_standing(oldest, STANDING_EVICTED);
        workers_wake(engine->workers, &oldest->task);
    }
}

void slots_return_memory(struct engine *engine)
{
    struct residents *residents = &engine->residents;
    pthread_mutex_lock(&engine->lock);
    bool is_worth_it = residents->freed >= MAX(residents->used.total / SPARE_PART, WORTH_RETURNING);
    if (is_worth_it)
        residents->freed = 0;
    pthread_mutex_unlock(&engine->lock);
    if (is_worth_it)
        allocator_return_memory();
}

bool slot_has_to_wait_for_room(struct slot *slot)
{
    const struct residents *residents = &slot->engine->residents;
    pthread_mutex_lock(&slot->engine->lock);
    bool waits =
        residents->leaving && residents->used.total > residents->budget - residents->budget / SPARE_PART / 2;
    pthread_mutex_unlock(&slot->engine->lock);
    return waits;
}

bool slot_admit(struct slot *slot)
{
    struct engine *engine = slot->engine;
    struct residents *residents = &engine->residents;
    struct footprint footprint = rack_footprint(slot->rack);
    if (footprint.total > residents->budget) {
        history_trim(slot->rack);
        footprint = rack_footprint(slot->rack);
    }
    /* A history that the whole budget cannot hold would keep its board out for good. */
    bool sheds =
        footprint.total > residents->budget && footprint.total - footprint.history <= residents->budget;
    if (sheds) {
        history_clear(&slot->rack->history);
        footprint = rack_footprint(slot->rack);
    }
    pthread_mutex_lock(&engine->lock);
    slots_make_room(engine, footprint.total);
    bool fits = residents->used.total - residents->leaving + footprint.total <= residents->budget;
    if (fits) {
        set_standing(slot, STANDING_IN_USE);
        set_footprint(slot, footprint);
        residents->histories_shed += sheds;
    }
    pthread_mutex_unlock(&engine->lock);
    return fits;
}

bool slot_explain_lack_of_room(const struct slot *slot, struct error *error)
{
    size_t budget = slot->engine->residents.budget;
    size_t needed = rack_footprint(slot->rack).total;
    if (needed > budget)
        return error_set(error, ERROR_UNAVAILABLE, "memory-budget",
                         "The chip cannot be loaded: with its board it needs %zu MiB, more than the daemon's "
                         "whole memory budget of %zu MiB.",
                         (needed + MIB - 1) / MIB, budget / MIB);
    return error_set(error, ERROR_UNAVAILABLE, "memory-budget",
                     "The chip cannot be loaded: chips that are in use take all of the daemon's memory "
                     "budget of %zu MiB.",
                     budget / MIB);
}

static bool has_too_much_history(const struct slot *slot)
{
    const struct residents *residents = &slot->engine->residents;
    size_t boards = residents->counts[STANDING_IN_USE] + residents->counts[STANDING_RUNNING];
    return residents->used.total - residents->leaving > residents->budget &&
           !residents->counts[STANDING_IDLE] && slot->counted.history &&
           slot->counted.history * boards >= residents->used.history;
}

void slot_weigh(struct slot *slot)
{
    struct engine *engine = slot->engine;
    struct footprint footprint = rack_footprint(slot->rack);
    pthread_mutex_lock(&engine->lock);
    set_footprint(slot, footprint);
    slots_make_room(engine, 0);
    bool sheds = slot->standing != STANDING_EVICTED && has_too_much_history(slot);
    if (sheds) {
        free_down_to(slot, footprint.total - footprint.history);
        engine->residents.histories_shed++;
    }
    pthread_mutex_unlock(&engine->lock);
    if (sheds)
        history_clear(&slot->rack->history);
}

void slot_report_standing(struct slot *slot, enum standing standing)
{
    pthread_mutex_lock(&slot->engine->lock);
    bool is_idle_still = standing == STANDING_IDLE && slot->idle_since == slot->used_at &&
                         (slot->standing == STANDING_IDLE || slot->standing == STANDING_EVICTED);
    if (!is_idle_still)
        set_standing(slot, standing);
    slot->idle_since = slot->used_at;
    pthread_mutex_unlock(&slot->engine->lock);
}

void slot_release_memory(struct slot *slot)
{
    set_standing(slot, STANDING_UNLOADED);
    free_down_to(slot, 0);
}
