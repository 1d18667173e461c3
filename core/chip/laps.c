#include "core/chip/laps.h"

#include "core/chip/chip.h"

/* At this interval, tries that fail cost a thousandth of the fast loop's speed. */
#define MAX_BACKOFF 12
#define BACKOFF_STEP 2
#define MAX_MISSES 32

struct lap_head *laps_head_at(struct laps *laps, uint16_t pc)
{
    for (struct lap_head *head = laps->heads; head < laps->heads + LAP_HEADS; head++)
        if (head->steps && head->pc == pc)
            return head;
    return NULL;
}

static void drop_head(struct chip *chip, struct lap_head *head)
{
    if (head->steps)
        decoded_forget_at(&chip->decoded, head->pc);
    *head = (struct lap_head){0};
}

bool laps_arrive(struct chip *chip, struct registers registers, cycle_t now)
{
    struct laps *laps = &chip->laps;
    struct lap_head *head = laps_head_at(laps, registers.pc);
    bool is_same = registers_equal(registers, laps->arrived_with);
    laps->arrived_with = registers;
    if (head && ++head->misses > MAX_MISSES)
        drop_head(chip, head);
    return is_same && now >= laps->quiet_until;
}

void laps_learn(struct chip *chip, uint16_t pc, unsigned steps, bool paid)
{
    struct laps *laps = &chip->laps;
    struct lap_head *head = laps_head_at(laps, pc);
    if (!laps_work_to_next_try(laps)) {
        laps->work_since_try = 0;
        laps->backoff = paid && !head ? 0 : MIN(laps->backoff + BACKOFF_STEP, MAX_BACKOFF);
    }
    if (!paid)
        return;
    if (!head) {
        head = &laps->heads[laps->next_to_replace++ % LAP_HEADS];
        drop_head(chip, head);
        decoded_forget_at(&chip->decoded, pc);
    }
    *head = (struct lap_head){pc, (uint8_t)steps};
}
