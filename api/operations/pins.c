/* What the outside does to a chip's pins, RESET and the supply among them. */
#include <inttypes.h>

#include "api/chip_document.h"
#include "api/chip_input.h"
#include "api/operations/operations.h"
#include "api/quantities.h"
#include "api/reply.h"
#include "core/board/board_run.h"

static const char *direction_of(const struct chip *chip, unsigned pin)
{
    enum pin_kind kind = chip->model->pins[pin].kind;
    if (kind == PIN_SUPPLY)
        return "supply";
    return kind == PIN_OUTPUT || chip->pins.drives[pin] >= DRIVE_LOW ? "out" : "in";
}

static json_t *json_pin(const struct member *member, unsigned pin)
{
    const struct pins *pins = &member->chip->pins;
    /* clang-format off */
    return json_pack("{s:o, s:s, s:{s:o, s:o, s:o*, s:o*}}",
        "level", json_level(pins->levels[pin]),
        "direction", direction_of(member->chip, pin),
        "drivers",
            "chip", json_drive((struct drive){pins->drives[pin]}),
            "outside", json_drive(member->outside[pin]),
            "serial", member->serial.drive && member->serial.pin == pin ? json_drive((struct drive){member->serial.drive}) : NULL,
            "default", pins->ties[pin] ? json_drive((struct drive){pins->ties[pin]}) : NULL);
    /* clang-format on */
}

bool pins_get(struct call *call)
{
    const struct member *member = call->rig->member;
    const struct model *model = member->chip->model;
    json_t *pins = json_object();
    for (unsigned pin = 0; pin < model->signal_count; pin++)
        json_object_set_new(pins, model->pins[pin].name, json_pin(member, pin));
    json_t *scheduled = json_array();
    for (size_t i = member->schedule.count; i-- > 0;) {
        const struct scheduled_input *input = &member->schedule.inputs[i];
        json_array_append_new(scheduled,
                              json_pack("{s:I, s:s, s:o}", "cycle", (json_int_t)input->cycle, "pin",
                                        model->pins[input->pin].name, "level", json_drive(input->drive)));
    }
    return reply_json(call, 200, json_pack("{s:o, s:o}", "pins", pins, "scheduled", scheduled));
}

bool pins_patch(struct call *call)
{
    struct member *member = call->rig->member;
    struct input body = input_body(call);
    cycle_t at = member->chip->cycles;
    if (!input_duration(input_query(call), "at", member->chip, &at))
        return false;
    if (at < member->chip->cycles)
        return input_refuse(input_query(call), "at", ERROR_IMPOSSIBLE, "cycle-in-the-past",
                            "is cycle %" PRIu64 ", but the chip is already at %" PRIu64 ".", at,
                            member->chip->cycles);
    uint64_t named = 0;
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (call->body, name, value) {
        unsigned pin = 0;
        struct drive drive;
        if (!input_find_pin(body, name, name, &pin) || !input_drive(body, name, &drive) ||
            !member_drive_at(member, (struct scheduled_input){at, (uint8_t)pin, drive}, &call->error))
            return false;
        if (named >> pin & 1)
            return input_refuse(body, name, ERROR_UNREADABLE, "conflicting-fields",
                                "names a pin for the second time.");
        named |= UINT64_C(1) << pin;
    }
    return reply_chip(call, NULL);
}

bool reset_post(struct call *call)
{
    return board_pulse_reset(&call->draft->board, call->rig->index, &call->error) && reply_chip(call, NULL);
}

bool power_post(struct call *call)
{
    bool on = false;
    if (!input_require(input_body(call), "on") || !input_flag(input_body(call), "on", &on))
        return false;
    member_switch_supply(call->rig->member, on);
    return reply_chip(call, NULL);
}
