#include "core/debug/recent.h"

#include "core/chip/chip.h"

/* From the oldest on: the cycles since the one before, then the address, which shares a number with them
 * unless they are very many. */
enum { TAG_INSTRUCTION = 1, TAG_VECTOR, TAG_LONG_PAUSE };

#define PC_BITS 16
#define SHORT_PAUSE_MAX UINT32_MAX

unsigned recent_count(const struct recent *recent)
{
    unsigned count = 0;
    while (count < RECENT_COUNT && recent_at(recent, count).cycle != CYCLE_NEVER)
        count++;
    return count;
}

void recent_clear(struct recent *recent)
{
    for (unsigned slot = 0; slot < RECENT_COUNT; slot++)
        recent_put(recent, slot, 0, CYCLE_NEVER);
    recent->next = 0;
}

void recent_encode(const struct chip *chip, struct buffer *out)
{
    const struct recent *recent = &chip->debugger.recent;
    cycle_t previous = 0;
    for (unsigned age = recent_count(recent); age-- > 0;) {
        struct executed executed = recent_at(recent, age);
        /* What was imported can claim to have begun after the instruction that was under way. */
        executed.cycle = MAX(executed.cycle, previous);
        cycle_t pause = executed.cycle - previous;
        if (pause > SHORT_PAUSE_MAX) {
            fields_put_number(out, TAG_LONG_PAUSE, pause);
            pause = 0;
        }
        if (executed.vector)
            fields_put_number(out, TAG_VECTOR, executed.vector);
        fields_put_number(out, TAG_INSTRUCTION, pause << PC_BITS | executed.pc);
        previous = executed.cycle;
    }
}

bool recent_decode(struct chip *chip, struct span record, struct error *error)
{
    struct recent *recent = &chip->debugger.recent;
    cycle_t cycle = 0;
    uint64_t vector = 0;
    recent_clear(recent);
    while (record.size) {
        unsigned tag = 0;
        struct span content;
        uint64_t number = 0;
        if (!fields_take(&record, &tag, &content, error) ||
            !fields_get_number(content, "recent instruction", CYCLE_LIMIT, &number, error))
            return false;
        uint16_t pc = 0;
        if (tag == TAG_VECTOR) {
            vector = number;
        } else if (tag == TAG_LONG_PAUSE) {
            cycle += number;
        } else if (tag == TAG_INSTRUCTION) {
            pc = (uint16_t)number;
            cycle += number >> PC_BITS;
            recent->next =
                recent_put(recent, recent->next, (uint32_t)vector << RECENT_VECTOR_SHIFT | pc, cycle);
            vector = 0;
        } else {
            return fields_unknown(error, tag);
        }
        if (cycle > CYCLE_LIMIT || MAX(vector, pc) >= chip->model->address_space)
            return fields_damaged(error, "has an impossible recent instruction");
    }
    return true;
}
