#include "api/chip_document.h"

#include "api/access/names.h"
#include "api/labels.h"
#include "api/motion.h"
#include "api/options.h"
#include "api/quantities.h"
#include "api/reply.h"
#include "core/board/board_exchange.h"
#include "core/peripherals/mode_latch.h"

json_t *json_registers(const struct chip *chip)
{
    const struct registers *registers = &chip->cpu.registers;
    bool has_b = chip->model->instructions->family == FAMILY_6801;
    return json_pack("{s:i, s:i, s:o*, s:i, s:i, s:i}", "pc", registers->pc, "a", registers->a, "b",
                     has_b ? json_integer(registers->b) : NULL, "x", registers->x, "sp", registers->sp, "cc",
                     registers->cc);
}

static json_t *json_pins(const struct chip *chip)
{
    json_t *pins = json_object();
    for (size_t pin = 0; pin < chip->model->signal_count; pin++)
        json_object_set_new_nocheck(pins, chip->model->pins[pin].name, json_level(chip->pins.levels[pin]));
    return pins;
}

static json_t *json_fault(const struct rig *rig)
{
    const struct chip *chip = rig->member->chip;
    struct error error;
    if (!mode_latch_check(chip, &error))
        return json_pack("{s:i, s:s}", "mode", chip->mode, "detail", error.detail);
    uint16_t pc = chip->cpu.registers.pc;
    uint8_t opcode = bus_peek_as_cpu(chip, pc);
    return json_pack(
        "{s:i, s:i, s:o}", "pc", pc, "opcode", opcode, "detail",
        json_sprintf("Illegal opcode $%02X at $%04X. Reset the chip, load firmware or set pc to go on.",
                     opcode, pc));
}

static json_t *json_hit(const struct hit *hit)
{
    json_t *fields = json_pack("{s:I, s:i}", "breakpoint", (json_int_t)hit->id, "pc", hit->pc);
    if (hit->kind == BREAK_ON_DIAGNOSTIC)
        json_object_set_new(fields, "diagnostic", json_string(diagnostic_code_name(hit->address)));
    else if (hit->kind != BREAK_AT_PC)
        json_object_update_new(fields, json_pack("{s:s, s:i, s:i}", "access",
                                                 hit->kind == BREAK_ON_READ ? "read" : "write", "address",
                                                 hit->address, "value", hit->value));
    return fields;
}

static json_t *json_stop(const struct rig *rig, int64_t member_id)
{
    static const char *const reasons[STOP_REASON_COUNT] = {
        [STOP_LIMIT] = "limit",           [STOP_UNTIL] = "until",           [STOP_STEP] = "step",
        [STOP_FAULT] = "fault",           [STOP_CANCELLED] = "cancelled",   [STOP_TIMEOUT] = "timeout",
        [STOP_BREAKPOINT] = "breakpoint", [STOP_WATCHPOINT] = "watchpoint",
    };
    if (rig->stop.reason == STOP_NONE)
        return json_null();
    json_t *stop = json_pack("{s:s, s:I}", "reason", reasons[rig->stop.reason], "elapsed",
                             (json_int_t)rig->stop.elapsed);
    if (rig->rack->board.count > 1)
        json_object_set_new(stop, "chip",
                            json_text(chip_name_for(member_id, rig->rack->rigs[rig->rack->stopped_by]).text));
    const struct breakpoints *breakpoints = &rig->member->chip->debugger.breakpoints;
    if (rig->stop.reason >= STOP_BREAKPOINT && breakpoints->stopped)
        json_object_update_new(stop, json_hit(&breakpoints->hit));
    if (rig->member->chip->cpu.state == CPU_FAULTED)
        json_object_update_new(stop, json_fault(rig));
    return stop;
}

static json_t *json_speed(const struct rig *rig)
{
    if (rig->rack->speed == 0)
        return NULL;
    return rig->rack->speed == SPEED_MAX ? json_string("max") : json_quantity(rig->rack->speed);
}

/* The reset circuit may still be timing the pulse, but the user who pulled RESET low expects to see it. */
static enum cpu_state shown_state(const struct chip *chip)
{
    bool is_held = chip->cpu.state != CPU_OFF && !pins_input(&chip->pins, chip->model->reset_pin);
    return is_held ? CPU_RESET : chip->cpu.state;
}

json_t *chip_document(const struct rig *rig, int64_t member_id)
{
    const struct chip *chip = rig->member->chip;
    /* clang-format off */
    return json_pack("{s:o, s:s, s:I, s:o, s:I, s:I, s:b, s:o*, s:o*, s:s, s:o*, s:o, s:o, s:o, s:I, s:o, s:o, s:o, s:b, s:s*}",
        "name", json_text(chip_name_for(member_id, rig).text),
        "model", chip->model->name,
        "clock_hz", (json_int_t)chip->config.clock_hz,
        "cycle_hz", json_quantity(motion_cycle_hz(chip)),
        "epoch", (json_int_t)rig->epoch,
        "cycles", (json_int_t)chip->cycles,
        "running", rig->rack->speed != 0,
        "speed", json_speed(rig),
        "forgiven_cycles", rig->forgiven_cycles ? json_integer((json_int_t)rig->forgiven_cycles) : NULL,
        "state", cpu_state_name(shown_state(chip)),
        "mode", chip->model->m6801 ? json_integer(chip->mode) : NULL,
        "registers", json_registers(chip),
        "pins", json_pins(chip),
        "stop", json_stop(rig, member_id),
        "seed", (json_int_t)chip->config.seed,
        "options", json_options(&chip->config),
        "labels", json_labels(&rig->labels),
        "ttl", json_wall_time(rig->ttl_ms),
        "has_source", rig->source != NULL,
        "board", *rig->rack->name ? board_name_for(member_id, rig->rack).text : NULL);
    /* clang-format on */
}

bool reply_chip(struct call *call, json_t *extra)
{
    /* What the operation changed can come back over a wire. */
    if (call->draft)
        board_propagate(&call->draft->board);
    json_t *document = chip_document(call->rig, call->caller.member_id);
    if (extra)
        json_object_update_new(document, extra);
    return reply_json(call, 200, document);
}
