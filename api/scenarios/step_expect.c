/* Checks the chip now, or throughout a stretch of time. */
#include <stdio.h>
#include <string.h>

#include "api/motion.h"
#include "api/quantities.h"
#include "api/scenarios/probe.h"
#include "api/scenarios/words.h"

/* Of the step's values, each checked after an instruction. */
#define VALUES_PER_SLICE 1000
#define EYE_HZ 1000

static const struct probe_type *const probe_types[] = {&pin_probe,        &register_probe, &memory_probe,
                                                       &state_probe,      &serial_probe,   &device_probe,
                                                       &diagnostics_probe};

struct expectation {
    struct buffer probes; /* an array */
    bool has_pace[PACE_INSTRUCTION + 1];
    bool has_started;
    uint64_t next_edge;
    cycle_t next_look; /* at the devices */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared */
#define FOR_EACH_PROBE(each, expectation) \
    for (struct probe *each = (struct probe *)(expectation)->probes.data; \
         (each) && (char *)(each) < (expectation)->probes.data + (expectation)->probes.size; (each)++)
/* NOLINTEND(bugprone-macro-parentheses) */

static bool add_probe(struct trial *trial, struct input input, struct probe probe)
{
    struct expectation *expectation = trial->step.state;
    bool read = probe.type->read(trial, input, &probe);
    if (read)
        buffer_append(&expectation->probes, &probe, sizeof probe);
    if (read && !expectation->probes.failed) {
        expectation->has_pace[probe.type->pace] = true;
        return true;
    }
    buffer_free(&probe.bytes);
    if (read)
        return error_out_of_memory(&trial->call.error);
    return !trial->call.error.line && step_blame(trial, probe.key);
}

/* One probe for a value, or one for each pair of a map; a device's fields lie a level deeper. */
static bool add_probes(struct trial *trial, struct input input, struct probe probe)
{
    if (probe.value->kind != NODE_MAP)
        return add_probe(trial, input, probe);
    char prefix[2 * NAME_MAX_LENGTH];
    snprintf(prefix, sizeof prefix, "%.32s%.63s.", input.prefix, probe.key->text);
    struct input inner = {input_get(input, probe.key->text), prefix, input.noun, input.call};
    bool holds_devices = probe.type == &device_probe && !probe.owner;
    FOR_EACH_PAIR (pair, probe.value) {
        struct probe part = {probe.type, pair[0], pair[1], holds_devices ? pair[0] : probe.owner};
        if (!(holds_devices ? add_probes : add_probe)(trial, inner, part))
            return false;
    }
    return true;
}

static bool begin_expect(struct trial *trial)
{
    struct input fields = step_fields(trial, "expect.");
    FOR_EACH_PAIR (pair, trial->step.value)
        for (size_t i = 0; i < COUNT_OF(probe_types); i++)
            if (strcmp(pair[0]->text, probe_types[i]->field) == 0 &&
                !add_probes(trial, fields, (struct probe){probe_types[i], pair[0], pair[1]}))
                return false;
    return input_duration(fields, "for", trial_chip(trial), &trial->step.duration);
}

static bool all_hold(struct trial *trial)
{
    struct expectation *expectation = trial->step.state;
    FOR_EACH_PROBE (probe, expectation)
        if (!probe->type->holds(trial, probe))
            return false;
    return true;
}

/* Goes back to the instruction that was under way, so that the failure shows it and the chip stands after it.
 */
static bool fail_at_edge(struct trial *trial, const struct probe *probe, struct edge edge)
{
    json_t *body = json_pack("{s:I}", "cycle", (json_int_t)edge.cycle);
    if (!step_request(trial, (struct local_request){"POST", "/rewind", .body = body, .is_recorded = true}))
        return false;
    uint16_t pc = trial_chip(trial)->cpu.registers.pc;
    struct goal goal = {.cycle = edge.cycle + 1};
    enum stop_reason reason = STOP_NONE;
    while (reason == STOP_NONE)
        reason = step_run(trial, &goal, SLICE_SHORT);
    if (reason == STOP_FAULT)
        return false;
    buffer_printf(&trial->failure.expected, "%c", level_symbol(probe->number));
    buffer_printf(&trial->failure.actual, "%c", level_symbol(edge.level));
    trial_fail_comparison(trial, probe->key, trial_chip(trial)->model->pins[edge.signal].name);
    trial->failure.cycle = edge.cycle;
    trial->failure.pc = pc;
    return false;
}

/* The trace shows a pulse however short. */
static bool pins_held(struct trial *trial, struct expectation *expectation, cycle_t end)
{
    struct trace_reader reader;
    if (expectation->next_edge == trial_rig(trial)->trace.end)
        return true;
    if (!step_read_trace(trial, expectation->next_edge, &reader))
        return false;
    for (struct edge edge; trace_read(&reader, end, &edge);)
        FOR_EACH_PROBE (probe, expectation)
            if (probe->type == &pin_probe && probe->index == edge.signal && probe->number != edge.level)
                return fail_at_edge(trial, probe, edge);
    expectation->next_edge = reader.number;
    return true;
}

/* The last instruction can end after the stretch does, and what it does to a pin by then does not count. */
static bool others_hold(struct trial *trial, struct expectation *expectation, bool with_devices,
                        uint16_t last_pc)
{
    FOR_EACH_PROBE (probe, expectation) {
        if (probe->type == &pin_probe || (probe->type->pace == PACE_EYE && !with_devices) ||
            probe->type->holds(trial, probe))
            continue;
        if (probe->type->pace == PACE_INSTRUCTION)
            trial->failure.pc = last_pc;
        return false;
    }
    return true;
}

/* Runs as far as nothing can change unseen. */
static enum headway hold_on(struct trial *trial, struct expectation *expectation, cycle_t end)
{
    const struct chip *chip = trial_chip(trial);
    cycle_t began = chip->cycles;
    uint16_t last_pc = chip->cpu.registers.pc;
    struct goal goal = {.cycle = expectation->has_pace[PACE_EYE] ? MIN(expectation->next_look, end) : end,
                        .steps = 1,
                        .stepping = expectation->has_pace[PACE_INSTRUCTION]};
    history_note_time(trial->rack);
    history_trim(trial->rack);
    enum stop_reason reason = step_run(trial, &goal, SLICE_SHORT);
    /* A step does not wait for a CPU that nothing will wake. */
    if (reason == STOP_LIMIT && trial_chip(trial)->cycles == began) {
        goal.stepping = false;
        reason = step_run(trial, &goal, SLICE_SHORT);
    }
    chip = trial_chip(trial);
    bool looks = chip->cycles >= MIN(expectation->next_look, end);
    if (looks)
        expectation->next_look = chip->cycles + MAX((cycle_t)(motion_cycle_hz(chip) / EYE_HZ), 1);
    if (reason == STOP_FAULT || !pins_held(trial, expectation, end) ||
        !others_hold(trial, expectation, looks, last_pc))
        return HEADWAY_FAILED;
    return chip->cycles >= end ? HEADWAY_DONE : HEADWAY_MORE;
}

static enum headway advance_expect(struct trial *trial)
{
    struct expectation *expectation = trial->step.state;
    const struct step *step = &trial->step;
    size_t chip = step->chip;
    if (!expectation->has_started) {
        expectation->has_started = true;
        expectation->next_edge = trial_rig(trial)->trace.end;
        expectation->next_look = step->began + 1;
        if (!all_hold(trial))
            return HEADWAY_FAILED;
        return step->duration ? HEADWAY_MORE : HEADWAY_DONE;
    }
    size_t turns =
        expectation->has_pace[PACE_INSTRUCTION] ? MAX(VALUES_PER_SLICE / step->value->weight, 1) : 1;
    enum headway headway = HEADWAY_MORE;
    while (turns-- && headway == HEADWAY_MORE)
        headway = hold_on(trial, expectation, step->began + step->duration);
    if (trial->status == TRIAL_FAILED && trial->failure.chip == chip && trial->failure.cycle >= step->began) {
        buffer_append_text(&trial->failure.message, " It held for ");
        append_cycles(&trial->failure.message, trial_chip(trial), trial->failure.cycle - step->began);
        buffer_append_byte(&trial->failure.message, '.');
    }
    return headway;
}

static void end_expect(void *state)
{
    struct expectation *expectation = state;
    FOR_EACH_PROBE (probe, expectation)
        buffer_free(&probe->bytes);
    buffer_free(&expectation->probes);
}

const struct step_type expect_step = {"expect",   begin_expect, advance_expect, sizeof(struct expectation),
                                      end_expect, true};
