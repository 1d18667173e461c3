#include <stdio.h>
#include <sys/random.h>

#include "api/chip_input.h"
#include "api/operations/chip_settings.h"
#include "api/operations/examples.h"
#include "api/operations/operations.h"
#include "api/reply.h"
#include "api/upload.h"

static bool check_one_origin(struct input body)
{
    static const char *const origins[] = {"model", "from", "example"};
    const char *given = NULL;
    for (size_t i = 0; i < COUNT_OF(origins); i++) {
        if (!input_get(body, origins[i]))
            continue;
        if (given)
            return input_refuse(body, origins[i], ERROR_UNREADABLE, "conflicting-fields",
                                "cannot be given together with \"%s\".", given);
        given = origins[i];
    }
    return given || input_require(body, "model");
}

static bool make_up_name(struct call *call)
{
    uint8_t random[5];
    if (getrandom(random, sizeof random, 0) != sizeof random)
        return error_set(&call->error, ERROR_UNAVAILABLE, "no-randomness",
                         "No name could be made up; give one.");
    snprintf(call->rig->name, sizeof call->rig->name, "chip-%02x%02x%02x%02x%02x", random[0], random[1],
             random[2], random[3], random[4]);
    return true;
}

static struct rig *new_rig(struct call *call, const struct model *model)
{
    struct chip_config config = {model, CHIP_DEFAULT_CLOCK_HZ};
    return read_chip_config(call, &config) ? rig_create(member_create(&config, &call->error), &call->error)
                                           : NULL;
}

static bool load_example(struct call *call, const struct example *example)
{
    struct upload upload = {0};
    bool loaded =
        upload_built_in(call, example->file_name, example->source, &upload) && upload_install(call, &upload);
    upload_free(&upload);
    return loaded;
}

bool chips_create(struct call *call)
{
    struct input body = input_body(call);
    const struct model *model = NULL;
    const struct example *example = NULL;
    const char *from = NULL;
    if (!check_one_origin(body) || !input_model(body, "model", ERROR_IMPOSSIBLE, &model) ||
        !input_example(body, "example", &example) || !input_text(body, "from", &from))
        return false;
    call->created = from ? rig_duplicate(call->rig, &call->error)
                         : new_rig(call, example ? model_find(example->model) : model);
    call->rig = call->created;
    if (!call->rig || !make_up_name(call) || !apply_chip_settings(call) ||
        (example && !load_example(call, example)) || !reply_chip_settings(call))
        return false;
    call->reply.status = 201;
    reply_header(&call->reply, "Location", "/v1/chips/%s", call->rig->name);
    return true;
}
