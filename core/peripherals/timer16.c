#include "core/peripherals/timer16.h"

#include "core/chip/chip.h"
#include "core/peripherals/port.h"

enum {
    TCSR_OCF = 0x40,
    TCSR_TOF = 0x20,
    TCSR_EOCI = 0x08,
    TCSR_ETOI = 0x04,
    TCSR_OLVL = 0x01,
    TCSR_WRITABLE = 0x1F,
};

#define COUNTER_PERIOD 0x10000U
#define COUNTER_FULL 0xFFFFU

/* What a match does in one cycle shows from the next, so each flag and the output have two stages. */
struct timer16 {
    cycle_t as_of;
    uint16_t counter, compare;
    uint8_t status;   /* TCSR */
    uint8_t rising;   /* flags raised in cycle `as_of` */
    uint8_t armed;    /* flags that a read of TCSR has made ready to clear */
    uint8_t low_byte; /* the counter's, held since its high byte was read */
    bool level, next_level;
    bool inhibited; /* no compare in the next cycle */
    bool running;
};

static const struct field fields[] = {
    FIELD(1, struct timer16, as_of, CYCLE_LIMIT),  FIELD(2, struct timer16, counter, UINT16_MAX),
    FIELD(3, struct timer16, compare, UINT16_MAX), FIELD(4, struct timer16, status, UINT8_MAX),
    FIELD(5, struct timer16, rising, UINT8_MAX),   FIELD(6, struct timer16, armed, UINT8_MAX),
    FIELD(7, struct timer16, low_byte, UINT8_MAX), FIELD(8, struct timer16, level, true),
    FIELD(9, struct timer16, next_level, true),    FIELD(10, struct timer16, inhibited, true),
    FIELD(11, struct timer16, running, true),
};

/* The first cycle after `as_of` in which the counter holds `value`. */
static cycle_t next_count(const struct timer16 *timer, unsigned value)
{
    return timer->as_of + 1 + (uint16_t)(value - timer->counter - 1);
}

static cycle_t next_match(const struct timer16 *timer)
{
    cycle_t match = next_count(timer, timer->compare);
    return timer->inhibited && match == timer->as_of + 1 ? match + COUNTER_PERIOD : match;
}

static cycle_t next_change(const struct timer16 *timer)
{
    if (!timer->running)
        return CYCLE_NEVER;
    if (timer->rising)
        return timer->as_of + 1;
    cycle_t due = CYCLE_NEVER;
    if ((timer->status & (TCSR_EOCI | TCSR_OCF)) == TCSR_EOCI || timer->level != (timer->status & TCSR_OLVL))
        due = next_match(timer) + 1;
    if ((timer->status & (TCSR_ETOI | TCSR_TOF)) == TCSR_ETOI)
        due = MIN(due, next_count(timer, COUNTER_FULL) + 1);
    return due;
}

static void publish(struct unit *unit, cycle_t now)
{
    const struct timer16 *timer = unit->state;
    chip_request(unit->chip, INTERRUPT_COMPARE, timer->status & TCSR_OCF && timer->status & TCSR_EOCI, now);
    chip_request(unit->chip, INTERRUPT_TIMER, timer->status & TCSR_TOF && timer->status & TCSR_ETOI, now);
    unit_set_due(unit, next_change(timer));
}

static void show_level(struct unit *unit, cycle_t now)
{
    const struct timer16_config *config = unit->config;
    const struct timer16 *timer = unit->state;
    port_override(&unit->chip->units[config->output_port], config->output_mask, true,
                  timer->level ? UINT8_MAX : 0, now);
}

static void raise_flag(struct timer16 *timer, uint8_t flag, cycle_t first, cycle_t now)
{
    if (first < now)
        timer->status |= flag;
    if (first <= now && (now - first) % COUNTER_PERIOD == 0)
        timer->rising |= flag;
}

static void count_to(struct timer16 *timer, cycle_t now)
{
    cycle_t match = next_match(timer);
    timer->status |= timer->rising;
    timer->rising = 0;
    raise_flag(timer, TCSR_OCF, match, now);
    raise_flag(timer, TCSR_TOF, next_count(timer, COUNTER_FULL), now);
    timer->level = match < now ? timer->status & TCSR_OLVL : timer->next_level;
    timer->next_level = match <= now ? timer->status & TCSR_OLVL : timer->level;
    timer->counter = (uint16_t)(timer->counter + (now - timer->as_of));
    timer->inhibited = false;
}

static void advance(struct unit *unit, cycle_t now)
{
    struct timer16 *timer = unit->state;
    bool level = timer->level;
    if (timer->running && now > timer->as_of)
        count_to(timer, now);
    timer->as_of = now;
    publish(unit, now);
    if (timer->level != level)
        show_level(unit, now);
}

static void reset(struct unit *unit, cycle_t now)
{
    *(struct timer16 *)unit->state = (struct timer16){.as_of = now, .compare = COUNTER_FULL};
    show_level(unit, now);
    publish(unit, now);
}

/* The counter runs from RESET rising, which is the reset sequence's length before the first fetch. */
static void start(struct unit *unit, cycle_t now)
{
    struct timer16 *timer = unit->state;
    timer->running = true;
    timer->counter = (uint16_t)(now + unit->chip->interpreter->reset_cycles - unit->chip->cpu.resume_at);
}

static uint8_t peek(const struct unit *unit, unsigned index)
{
    const struct timer16 *timer = unit->state;
    switch (index) {
    case TIMER16_TCSR:
        return timer->status;
    case TIMER16_COUNTER_HIGH:
        return (uint8_t)(timer->counter >> 8);
    case TIMER16_COUNTER_LOW:
        return (uint8_t)timer->counter;
    case TIMER16_OCR1_HIGH:
        return (uint8_t)(timer->compare >> 8);
    default:
        return (uint8_t)timer->compare;
    }
}

/* The second step of clearing a flag. */
static void clear_if_armed(struct timer16 *timer, uint8_t flag)
{
    timer->status &= (uint8_t) ~(timer->armed & flag);
    timer->armed &= (uint8_t)~flag;
}

static uint8_t read(struct unit *unit, unsigned index, cycle_t now)
{
    struct timer16 *timer = unit->state;
    uint8_t value = index == TIMER16_COUNTER_LOW ? timer->low_byte : peek(unit, index);
    if (index == TIMER16_TCSR) {
        timer->armed = timer->status & (TCSR_OCF | TCSR_TOF);
    } else if (index == TIMER16_COUNTER_HIGH) {
        timer->low_byte = (uint8_t)timer->counter;
        clear_if_armed(timer, TCSR_TOF);
        publish(unit, now);
    }
    return value;
}

static void write(struct unit *unit, unsigned index, uint8_t value, cycle_t now)
{
    struct timer16 *timer = unit->state;
    if (index == TIMER16_TCSR) {
        timer->status = (uint8_t)((timer->status & ~TCSR_WRITABLE) | (value & TCSR_WRITABLE));
    } else if (index == TIMER16_OCR1_HIGH) {
        timer->compare = (uint16_t)(value << 8 | (timer->compare & 0xFF));
        timer->inhibited = true; /* so that half of a double-byte write cannot match */
        clear_if_armed(timer, TCSR_OCF);
    } else if (index == TIMER16_OCR1_LOW) {
        timer->compare = (uint16_t)((timer->compare & 0xFF00) | value);
        clear_if_armed(timer, TCSR_OCF);
    }
    publish(unit, now);
}

const struct peripheral timer16_peripheral = {
    .state_size = sizeof(struct timer16),
    .fields = FIELD_TABLE(fields),
    .reset = reset,
    .start = start,
    .advance = advance,
    .peek = peek,
    .read = read,
    .write = write,
};
