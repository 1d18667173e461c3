/* Runs for a while, and checks the waveform on one pin. Its edges are those between 0 and 1. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/chip_input.h"
#include "api/motion.h"
#include "api/quantities.h"
#include "api/scenarios/step.h"
#include "api/scenarios/words.h"

/* Makes up for the rounding of doubles. */
#define SLACK 1e-9

enum dimension { IN_HERTZ, IN_SECONDS, IN_SHARES, IN_NUMBERS };
enum quantity { FREQUENCY, PERIOD, DUTY_CYCLE, PULSE_WIDTH, EDGES, PULSES, QUANTITY_COUNT };

static const struct {
    const char *key, *subject;
    enum dimension unit;
} quantities[QUANTITY_COUNT] = {
    [FREQUENCY] = {"frequency", "The frequency", IN_HERTZ},
    [PERIOD] = {"period", "A period", IN_SECONDS},
    [DUTY_CYCLE] = {"duty_cycle", "The duty cycle", IN_SHARES},
    [PULSE_WIDTH] = {"pulse_width", "The width of a pulse", IN_SECONDS},
    [EDGES] = {"edges", "The number of edges", IN_NUMBERS},
    [PULSES] = {"pulses", "The number of pulses", IN_NUMBERS},
};

struct range {
    double min, max;
};

/* Each extreme is kept with the cycle in which it ended. */
struct extremes {
    uint64_t count;
    cycle_t shortest, shortest_at, longest, longest_at;
};

struct measurement {
    struct goal goal;
    unsigned pin;
    uint8_t pulse_level, level;
    uint64_t next_edge;
    struct range ranges[QUANTITY_COUNT];

    uint64_t edges, pulses;
    cycle_t first_pulse_at, last_pulse_at;
    cycle_t last_width, width_sum; /* the sum is of the pulses of whole periods */
    struct extremes periods, widths;
};

static bool read_amount(struct input input, const char *key, enum dimension unit, double *amount)
{
    static const double scales[] = {
        [IN_HERTZ] = 1e3, [IN_SECONDS] = 1e9, [IN_SHARES] = 1e6, [IN_NUMBERS] = 1};
    const struct chip *chip = input.call->rig->member->chip;
    int64_t number = 0;
    if (!input_get(input, key))
        return true;
    /* Whole cycles need not be whole nanoseconds. */
    if (unit == IN_SECONDS && input_parse_integer(input_get(input, key), &number) && number >= 0) {
        *amount = (double)number / motion_cycle_hz(chip);
        return true;
    }
    bool read = unit == IN_HERTZ     ? input_millihertz(input, key, &number)
                : unit == IN_SECONDS ? input_nanoseconds(input, key, chip, &number)
                : unit == IN_SHARES  ? input_millionths(input, key, &number)
                                     : input_integer(input, key, 0, CYCLE_MAX, &number);
    *amount = (double)number / scales[unit];
    if (read && unit == IN_SHARES && *amount > 1)
        return input_mistyped(input, key, "from 0% to 100%");
    return read &&
           (number >= 0 || input_refuse(input, key, ERROR_IMPOSSIBLE, "out-of-range", "cannot be negative."));
}

/* A percentage is of the value, but of the whole period for a duty cycle. */
static bool read_tolerance(struct input fields, enum dimension unit, double value, double *tolerance)
{
    const char *text = json_string_value(input_get(fields, "tolerance"));
    bool is_share = text && strchr(text, '%');
    if (!read_amount(fields, "tolerance", is_share ? IN_SHARES : unit, tolerance))
        return false;
    if (is_share && unit != IN_SHARES)
        *tolerance *= value;
    return true;
}

static bool read_range(struct input fields, enum quantity quantity, struct range *range)
{
    const char *key = quantities[quantity].key;
    enum dimension unit = quantities[quantity].unit;
    double value = 0;
    double tolerance = 0;
    if (!json_is_object(input_get(fields, key))) {
        if (!read_amount(fields, key, unit, &value) || !read_tolerance(fields, unit, value, &tolerance))
            return false;
        *range = (struct range){MAX(value - tolerance, 0), value + tolerance};
        return true;
    }
    char prefix[32];
    snprintf(prefix, sizeof prefix, "measure.%s.", key);
    struct input bounds = {input_get(fields, key), prefix, fields.noun, fields.call};
    *range = (struct range){0, INFINITY};
    return read_amount(bounds, "min", unit, &range->min) && read_amount(bounds, "max", unit, &range->max) &&
           (range->min <= range->max ||
            input_mistyped(fields, key, "a range whose min is not above its max"));
}

static bool begin_measure(struct trial *trial)
{
    struct step *step = &trial->step;
    struct measurement *measurement = step->state;
    struct input fields = step_fields(trial, "measure.");
    int64_t level = 1;
    if (!input_find_pin(fields, "pin", node_text(step->value, "pin"), &measurement->pin) ||
        !input_duration(fields, "over", trial_chip(trial), &step->duration) ||
        !input_integer(fields, "level", 0, 1, &level))
        return false;
    if (!step->duration)
        return input_mistyped(fields, "over", "longer than nothing");
    for (enum quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        if (input_get(fields, quantities[quantity].key) &&
            !read_range(fields, quantity, &measurement->ranges[quantity]))
            return false;
    measurement->goal.cycle = step->began + step->duration;
    measurement->pulse_level = (uint8_t)level;
    measurement->level = trial_chip(trial)->pins.levels[measurement->pin];
    measurement->next_edge = trial_rig(trial)->trace.end;
    return true;
}

static void note_length(struct extremes *extremes, cycle_t length, cycle_t now)
{
    if (!extremes->count || length < extremes->shortest)
        extremes->shortest = length, extremes->shortest_at = now;
    if (!extremes->count || length > extremes->longest)
        extremes->longest = length, extremes->longest_at = now;
    extremes->count++;
}

static void note_edge(struct measurement *measurement, struct edge edge)
{
    bool was_known = measurement->level <= LEVEL_HIGH;
    if (edge.level > LEVEL_HIGH || edge.level == measurement->level)
        return;
    measurement->level = edge.level;
    if (!was_known)
        return;
    measurement->edges++;
    cycle_t since_pulse = edge.cycle - measurement->last_pulse_at;
    if (edge.level != measurement->pulse_level) {
        if (measurement->pulses)
            note_length(&measurement->widths, measurement->last_width = since_pulse, edge.cycle);
        return;
    }
    if (measurement->pulses++) {
        note_length(&measurement->periods, since_pulse, edge.cycle);
        measurement->width_sum += measurement->last_width;
    } else {
        measurement->first_pulse_at = edge.cycle;
    }
    measurement->last_pulse_at = edge.cycle;
}

static bool is_within(struct range range, double value)
{
    return value >= range.min * (1 - SLACK) && value <= range.max * (1 + SLACK);
}

/* A value, and the cycle to look at if it is wrong. The value is NAN if the pin did too little to tell. */
struct reading {
    double value;
    cycle_t cycle;
};

static struct reading worst_length(const struct extremes *extremes, struct range range, double cycle_hz,
                                   cycle_t end)
{
    if (!extremes->count)
        return (struct reading){NAN, end};
    struct reading shortest = {(double)extremes->shortest / cycle_hz, extremes->shortest_at};
    struct reading longest = {(double)extremes->longest / cycle_hz, extremes->longest_at};
    return is_within(range, shortest.value) ? longest : shortest;
}

static struct reading take_reading(const struct measurement *measurement, enum quantity quantity,
                                   double cycle_hz)
{
    cycle_t end = measurement->goal.cycle;
    double periods = (double)measurement->periods.count;
    double span = (double)(measurement->last_pulse_at - measurement->first_pulse_at);
    switch (quantity) {
    case FREQUENCY:
        return (struct reading){span > 0 ? periods * cycle_hz / span : NAN, end};
    case DUTY_CYCLE:
        if (!measurement->edges && measurement->level <= LEVEL_HIGH)
            return (struct reading){measurement->level == measurement->pulse_level, end};
        return (struct reading){span > 0 ? (double)measurement->width_sum / span : NAN, end};
    case PERIOD:
        return worst_length(&measurement->periods, measurement->ranges[quantity], cycle_hz, end);
    case PULSE_WIDTH:
        return worst_length(&measurement->widths, measurement->ranges[quantity], cycle_hz, end);
    default:
        return (struct reading){(double)(quantity == EDGES ? measurement->edges : measurement->pulses), end};
    }
}

static void append_amount(struct buffer *out, enum dimension unit, double amount)
{
    if (unit == IN_HERTZ)
        append_hertz(out, amount);
    else if (unit == IN_SECONDS)
        append_seconds(out, amount);
    else if (unit == IN_SHARES)
        buffer_printf(out, "%.6g%%", amount * 100);
    else
        buffer_printf(out, "%.15g", amount);
}

static void append_range(struct buffer *out, enum dimension unit, struct range range)
{
    if (isinf(range.max))
        buffer_append_text(out, "at least ");
    append_amount(out, unit, range.min);
    if (!isinf(range.max) && range.max != range.min) {
        buffer_append_text(out, " to ");
        append_amount(out, unit, range.max);
    }
}

static enum headway judge(struct trial *trial, const struct measurement *measurement, enum quantity quantity)
{
    const struct node *const *pair = node_pair(trial->step.value, quantities[quantity].key);
    const struct chip *chip = trial_chip(trial);
    struct reading reading = take_reading(measurement, quantity, motion_cycle_hz(chip));
    struct buffer *actual = &trial->failure.actual;
    cycle_t silence = measurement->goal.cycle - measurement->last_pulse_at;
    /* Whole periods alone would not show that the signal has died. */
    bool has_died =
        quantity <= DUTY_CYCLE && measurement->periods.count && silence > 2 * measurement->periods.longest;
    bool is_right = is_within(measurement->ranges[quantity], reading.value);
    if (!pair || (is_right && !has_died))
        return HEADWAY_DONE;
    if (isnan(reading.value)) {
        buffer_printf(actual, "unknown (%" PRIu64 " edge%s, and the level is %c)", measurement->edges,
                      measurement->edges == 1 ? "" : "s", level_symbol(chip->pins.levels[measurement->pin]));
    } else if (is_right) {
        buffer_printf(actual, "unknown (the pulses stop after cycle %" PRIu64 ")",
                      measurement->last_pulse_at);
        reading.cycle = measurement->last_pulse_at;
    } else {
        append_amount(actual, quantities[quantity].unit, reading.value);
    }
    append_range(&trial->failure.expected, quantities[quantity].unit, measurement->ranges[quantity]);
    char subject[64];
    snprintf(subject, sizeof subject, "%s on %s", quantities[quantity].subject,
             chip->model->pins[measurement->pin].name);
    trial_fail_comparison(trial, pair[0], subject);
    trial->failure.cycle = reading.cycle;
    return HEADWAY_FAILED;
}

static enum headway advance_measure(struct trial *trial)
{
    struct measurement *measurement = trial->step.state;
    enum stop_reason reason = step_run(trial, &measurement->goal, SLICE_SHORT);
    struct trace_reader reader;
    if (reason == STOP_FAULT || !step_read_trace(trial, measurement->next_edge, &reader))
        return HEADWAY_FAILED;
    for (struct edge edge; trace_read(&reader, measurement->goal.cycle, &edge);)
        if (edge.signal == measurement->pin)
            note_edge(measurement, edge);
    measurement->next_edge = reader.number;
    if (reason == STOP_NONE)
        return HEADWAY_MORE;
    for (enum quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        if (judge(trial, measurement, quantity) == HEADWAY_FAILED)
            return HEADWAY_FAILED;
    return HEADWAY_DONE;
}

const struct step_type measure_step = {"measure", begin_measure, advance_measure, sizeof(struct measurement),
                                       .checks = true};
