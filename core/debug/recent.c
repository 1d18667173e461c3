#include "core/debug/recent.h"

#include "core/chip/chip.h"

/* From the oldest on: the cycles since the one before, then the address, which shares a number with them
 * unless they are very many. */
enum { TAG_INSTRUCTION = 1, TAG_VECTOR, TAG_LONG_PAUSE };

#define PC_BITS 16
#define SHORT_PAUSE_MAX UINT32_MAX

/* Moves `at` on to the next instruction of a stretch. */
static inline void pass_instruction(const struct chip *chip, uint8_t opcode, struct executed *at)
{
    const struct instruction_set *set = chip->model->instructions;
    at->cycle += set->cycles[opcode];
    at->pc += mode_size(set->opcodes[opcode].mode);
}

static unsigned list_stretch(const struct chip *chip, uint8_t slot, cycle_t end, unsigned wanted,
                             struct executed *list)
{
    const struct recent *recent = &chip->debugger.recent;
    const uint8_t *view = chip->memory.view;
    uint64_t place = recent->places[slot];
    struct executed at = {recent->cycles[slot], (uint16_t)place};
    uint8_t opcode = recent_kind(recent, slot) == NOTE_STRETCH ? view[at.pc] : (uint8_t)(place >> 16);
    struct executed last[RECENT_COUNT];
    size_t count = 0;
    for (; at.cycle < end && chip->model->instructions->cycles[opcode]; opcode = view[at.pc]) {
        last[count++ % RECENT_COUNT] = at;
        pass_instruction(chip, opcode, &at);
    }
    unsigned listed = 0;
    for (; listed < wanted && listed < count; listed++)
        list[listed] = last[(count - 1 - listed) % RECENT_COUNT];
    return listed;
}

unsigned recent_list(const struct chip *chip, unsigned wanted, struct executed *list)
{
    const struct recent *recent = &chip->debugger.recent;
    cycle_t end = chip->cycles;
    unsigned count = 0;
    for (uint8_t slot = recent->next - 1; slot != recent->next && count < wanted; slot--) {
        uint64_t place = recent->places[slot];
        if (recent_kind(recent, slot) == NOTE_STEP)
            list[count++] = (struct executed){recent->cycles[slot], (uint16_t)place, (uint16_t)(place >> 16)};
        else if (recent_kind(recent, slot) != NOTE_END)
            count += list_stretch(chip, slot, end, wanted - count, list + count);
        end = recent->cycles[slot];
    }
    return count;
}

void recent_note_lap(struct chip *chip, uint16_t pc, cycle_t cycle)
{
    struct executed newest;
    if (OBSERVING && (!recent_list(chip, 1, &newest) || newest.pc != pc || newest.vector))
        recent_note(&chip->debugger.recent, recent_place(NOTE_STEP, pc, 0), cycle);
}

/* Laps that can no longer be among the last instructions are left out. */
void recent_repeat(struct recent *recent, unsigned count, unsigned instructions, cycle_t period,
                   uint64_t laps)
{
    if (!OBSERVING || !count || !laps)
        return;
    unsigned noted = (unsigned)MIN(laps, RECENT_COUNT / instructions + 1);
    cycle_t later = (laps - noted + 1) * period;
    uint8_t first = (uint8_t)(recent->next - count);
    for (unsigned i = 0; i < count; i++) {
        uint64_t place = recent->places[(uint8_t)(first + i)];
        cycle_t cycle = recent->cycles[(uint8_t)(first + i)] + later;
        uint8_t slot = (uint8_t)(recent->next + i);
        for (unsigned lap = 0; lap < noted; lap++, slot += count, cycle += period) {
            recent->places[slot] = place;
            recent->cycles[slot] = cycle;
        }
    }
    recent->next += (uint8_t)(noted * count);
}

static void note_step(struct recent *recent, struct executed executed)
{
    recent_note(recent, recent_place(NOTE_STEP, executed.pc, executed.vector), executed.cycle);
}

void recent_fix(struct chip *chip)
{
    struct recent *recent = &chip->debugger.recent;
    if (!recent->has_stretches)
        return;
    struct executed list[RECENT_COUNT];
    unsigned count = recent_list(chip, RECENT_COUNT, list);
    recent_clear(recent);
    while (count)
        note_step(recent, list[--count]);
}

void recent_clear(struct recent *recent)
{
    *recent = (struct recent){0};
    for (unsigned slot = 0; slot < RECENT_NOTES; slot++)
        recent->places[slot] = recent_place(NOTE_END, 0, 0);
}

void recent_encode(const struct chip *chip, struct buffer *out)
{
    struct executed list[RECENT_COUNT];
    cycle_t previous = 0;
    for (unsigned age = recent_list(chip, RECENT_COUNT, list); age-- > 0;) {
        struct executed executed = list[age];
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
            note_step(recent, (struct executed){cycle, pc, (uint16_t)vector});
            vector = 0;
        } else {
            return fields_unknown(error, tag);
        }
        if (cycle > CYCLE_LIMIT || MAX(vector, pc) >= chip->model->address_space)
            return fields_damaged(error, "has an impossible recent instruction");
    }
    return true;
}
