#include "core/peripherals/timer8.h"

#include "core/chip/chip.h"

enum { TCR_TIR = 0x80, TCR_TIM = 0x40, TCR_TIN = 0x20, TCR_TIE = 0x10, TCR_PSC = 0x08, TCR_PS = 0x07 };
enum { MOR_TOPT = 0x40 }; /* its other timer bits lie where they do in TCR */

#define PRESCALER_MASK 0x7FU
#define COUNTER_PERIOD 256U

struct timer8 {
    cycle_t as_of;      /* counts up to and including this cycle are made */
    cycle_t lost_cycle; /* a count due in the cycle after a write to TDR is lost; 0 once that has passed */
    uint8_t counter, control;
    uint8_t prescaler; /* inputs since it was cleared */
    bool running;
    bool fixed; /* TOPT: the MOR sets the clock and the prescaler for good */
    bool pin_high;
};

static const struct field fields[] = {
    FIELD(1, struct timer8, as_of, CYCLE_LIMIT),
    FIELD(2, struct timer8, lost_cycle, CYCLE_LIMIT),
    FIELD(3, struct timer8, counter, UINT8_MAX),
    FIELD(4, struct timer8, control, UINT8_MAX),
    FIELD(5, struct timer8, prescaler, PRESCALER_MASK),
    FIELD(6, struct timer8, running, true),
    FIELD(7, struct timer8, fixed, true),
    FIELD(8, struct timer8, pin_high, true),
};

static bool counts_cycles(const struct timer8 *timer)
{
    return timer->running && !(timer->control & TCR_TIN) && (timer->pin_high || !(timer->control & TCR_TIE));
}

static bool counts_edges(const struct timer8 *timer)
{
    return timer->running && timer->control & TCR_TIN && timer->control & TCR_TIE;
}

/* The counts that the prescaler gives out for its next `inputs`. */
static uint64_t counts_in(const struct timer8 *timer, uint64_t inputs)
{
    unsigned shift = timer->control & TCR_PS;
    return ((timer->prescaler & ((1U << shift) - 1)) + inputs) >> shift;
}

static unsigned counts_to_zero(const struct timer8 *timer)
{
    return timer->counter ? timer->counter : COUNTER_PERIOD;
}

/* TIR is set on reaching zero, not on passing from there to $FF. */
static void feed(struct timer8 *timer, uint64_t inputs, bool first_is_lost)
{
    uint64_t counts = counts_in(timer, inputs) - (first_is_lost ? counts_in(timer, 1) : 0);
    if (counts >= counts_to_zero(timer))
        timer->control |= TCR_TIR;
    timer->counter = (uint8_t)(timer->counter - counts);
    timer->prescaler = (timer->prescaler + inputs) & PRESCALER_MASK;
}

static cycle_t next_zero(const struct timer8 *timer)
{
    unsigned shift = timer->control & TCR_PS;
    uint64_t counts =
        counts_to_zero(timer) + (timer->lost_cycle == timer->as_of + 1 ? counts_in(timer, 1) : 0);
    return timer->as_of + (counts << shift) - (timer->prescaler & ((1U << shift) - 1));
}

static void publish(struct unit *unit, cycle_t now)
{
    const struct timer8 *timer = unit->state;
    unsigned interrupt_bits = timer->control & (TCR_TIR | TCR_TIM);
    chip_request(unit->chip, INTERRUPT_TIMER, interrupt_bits == TCR_TIR, now);
    unit_set_due(unit, interrupt_bits == 0 && counts_cycles(timer) ? next_zero(timer) : CYCLE_NEVER);
}

static void advance(struct unit *unit, cycle_t now)
{
    struct timer8 *timer = unit->state;
    if (now > timer->as_of) {
        if (counts_cycles(timer))
            feed(timer, now - timer->as_of, timer->lost_cycle == timer->as_of + 1);
        if (timer->lost_cycle < now)
            timer->lost_cycle = 0;
        timer->as_of = now;
    }
    publish(unit, now);
}

static void attach(struct unit *unit)
{
    const struct timer8_config *config = unit->config;
    pins_listen(unit, config->pin);
}

static void reset(struct unit *unit, cycle_t now)
{
    const struct timer8_config *config = unit->config;
    uint8_t mor = unit->chip->power.mor;
    *(struct timer8 *)unit->state = (struct timer8){
        .as_of = now,
        .counter = UINT8_MAX,
        .control = TCR_TIM | (mor & (TCR_TIN | TCR_TIE | TCR_PS)) | (mor & MOR_TOPT ? TCR_TIE : 0),
        .fixed = mor & MOR_TOPT,
        .pin_high = pins_input(&unit->chip->pins, config->pin),
    };
    publish(unit, now);
}

static void start(struct unit *unit, cycle_t now)
{
    struct timer8 *timer = unit->state;
    reset(unit, now);
    timer->running = true;
    timer->as_of = unit->chip->cpu.resume_at;
}

static uint8_t peek(const struct unit *unit, unsigned index)
{
    const struct timer8 *timer = unit->state;
    if (index == TIMER8_TDR)
        return timer->counter;
    /* PSC reads as 0 so that BSET and BCLR on TCR leave the prescaler alone. */
    return timer->fixed ? (uint8_t)(timer->control | ~(TCR_TIR | TCR_TIM)) : timer->control;
}

static void write_control(struct timer8 *timer, uint8_t value)
{
    unsigned writable = timer->fixed ? TCR_TIM : TCR_TIM | TCR_TIN | TCR_TIE | TCR_PS;
    timer->control = (uint8_t)((timer->control & ~writable) | (value & writable));
    /* Software can clear TIR, but not set it. */
    if (!(value & TCR_TIR))
        timer->control &= (uint8_t)~TCR_TIR;
    if (value & TCR_PSC && !timer->fixed)
        timer->prescaler = 0;
}

static void write(struct unit *unit, unsigned index, uint8_t value, cycle_t now)
{
    struct timer8 *timer = unit->state;
    if (index == TIMER8_TDR) {
        timer->counter = value;
        timer->lost_cycle = now + 1;
    } else {
        write_control(timer, value);
    }
    publish(unit, now);
}

static void pin_changed(struct unit *unit, unsigned pin, bool edge, cycle_t now)
{
    struct timer8 *timer = unit->state;
    timer->pin_high = pins_input(&unit->chip->pins, pin);
    if (edge && timer->pin_high && counts_edges(timer))
        feed(timer, 1, timer->lost_cycle && timer->lost_cycle == now);
    publish(unit, now);
}

const struct peripheral timer8_peripheral = {
    .state_size = sizeof(struct timer8),
    .fields = FIELD_TABLE(fields),
    .attach = attach,
    .reset = reset,
    .start = start,
    .advance = advance,
    .peek = peek,
    .write = write,
    .pin_changed = pin_changed,
};
