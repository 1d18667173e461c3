/* The devices on a chip, and their types. All that is known of a type comes from its table. */
#include <string.h>

#include "api/input.h"
#include "api/operations/operations.h"
#include "api/reply.h"
#include "core/board/attach.h"

#define MAX_PAGE_SIZE 1000

_Static_assert(NAME_MAX_LENGTH <= DEVICE_MAX_NAME, "input_name() fills a device's name");

static json_t *json_device_type(const struct device_type *type)
{
    json_t *settings = json_array();
    for (const struct device_setting *setting = type->settings;
         setting < type->settings + type->setting_count; setting++)
        json_array_append_new(settings, json_pack("{s:s, s:s, s:I, s:I}", "name", setting->name,
                                                  "description", setting->description, "min",
                                                  (json_int_t)setting->min, "max", (json_int_t)setting->max));
    return json_pack("{s:s, s:s, s:o}", "name", type->name, "description", type->description, "settings",
                     settings);
}

static json_t *json_device(const struct device *device)
{
    json_t *document = json_pack("{s:s, s:s}", "name", device->name, "type", device->type->name);
    for (size_t i = 0; i < device->type->setting_count; i++)
        json_object_set_new(document, device->type->settings[i].name, json_integer(device->settings[i]));
    return document;
}

static bool input_device_type(struct input input, const char *key, enum error_kind unknown,
                              const struct device_type **type)
{
    const char *name = NULL;
    if (!input_text(input, key, &name))
        return false;
    if (!name)
        return true;
    *type = device_type_find(name);
    if (*type)
        return true;
    input_refuse(input, key, unknown, "unknown-device-type", "is \"%.64s\", but has to be one of: ", name);
    for (size_t i = 0; device_type_at(i); i++)
        error_append(&input.call->error, "%s%s", device_type_at(i)->name, device_type_at(i + 1) ? ", " : ".");
    return false;
}

bool device_types_list(struct call *call)
{
    const struct device_type *after = NULL;
    int64_t limit = MAX_PAGE_SIZE;
    if (!input_device_type(input_query(call), "after", ERROR_UNREADABLE, &after) ||
        !input_integer(input_query(call), "limit", 1, MAX_PAGE_SIZE, &limit))
        return false;
    json_t *types = json_array();
    const char *next = NULL;
    bool listing = !after;
    for (size_t i = 0; device_type_at(i) && !next; i++) {
        if (listing)
            json_array_append_new(types, json_device_type(device_type_at(i)));
        listing |= device_type_at(i) == after;
        if (json_array_size(types) == (size_t)limit && device_type_at(i + 1))
            next = device_type_at(i)->name;
    }
    return reply_json(call, 200, json_pack("{s:o, s:s?}", "device_types", types, "next", next));
}

bool device_types_get(struct call *call)
{
    const struct device_type *type = NULL;
    return input_device_type(input_path(call), "type", ERROR_NOT_FOUND, &type) && type &&
           reply_json(call, 200, json_device_type(type));
}

bool devices_list(struct call *call)
{
    const struct device_set *set = &call->rig->member->devices;
    const char *after = "";
    int64_t limit = MAX_PAGE_SIZE;
    if (!input_text(input_query(call), "after", &after) ||
        !input_integer(input_query(call), "limit", 1, MAX_PAGE_SIZE, &limit))
        return false;
    json_t *devices = json_array();
    size_t i = 0;
    for (; i < set->count && json_array_size(devices) < (size_t)limit; i++)
        if (strcmp(set->devices[i].name, after) > 0)
            json_array_append_new(devices, json_device(&set->devices[i]));
    return reply_json(call, 200,
                      json_pack("{s:o, s:s?}", "devices", devices, "next",
                                i < set->count ? set->devices[i - 1].name : NULL));
}

static const struct device *named_device(struct call *call)
{
    const char *name = json_string_value(input_get(input_path(call), "device"));
    const struct device *device = device_set_find(&call->rig->member->devices, name);
    if (!device)
        error_set(&call->error, ERROR_NOT_FOUND, "device-not-found",
                  "The chip has no device named \"%.64s\".", name);
    return device;
}

bool devices_get(struct call *call)
{
    const struct device *device = named_device(call);
    return device && reply_json(call, 200, json_device(device));
}

/* The name is known too, so that what GET gave can be put back. */
static bool check_fields(struct input body, const struct device_type *type)
{
    struct buffer known = {0};
    buffer_append_text(&known, "type name");
    for (size_t i = 0; i < type->setting_count; i++)
        buffer_printf(&known, " %s", type->settings[i].name);
    bool valid = known.failed ? error_out_of_memory(&body.call->error) : input_only(body, known.data);
    buffer_free(&known);
    return valid;
}

static bool read_device(struct call *call, struct device *device)
{
    struct input body = input_body(call);
    const char *name = device->name;
    if (!input_name(input_path(call), "device", device->name) || !input_require(body, "type") ||
        !input_device_type(body, "type", ERROR_IMPOSSIBLE, &device->type) || !device->type ||
        !check_fields(body, device->type) || !input_text(body, "name", &name))
        return false;
    if (strcmp(name, device->name) != 0)
        return input_refuse(body, "name", ERROR_IMPOSSIBLE, "conflicting-fields",
                            "is not the name in the path.");
    for (size_t i = 0; i < device->type->setting_count; i++) {
        const struct device_setting *setting = &device->type->settings[i];
        int64_t value = 0;
        if (!input_require(body, setting->name) ||
            !input_integer(body, setting->name, setting->min, setting->max, &value))
            return false;
        device->settings[i] = (uint32_t)value;
    }
    return true;
}

bool devices_put(struct call *call)
{
    struct device device = {0};
    return read_device(call, &device) && member_attach(call->rig->member, &device, &call->error) &&
           rack_rewired(call->draft, &call->error) && reply_json(call, 200, json_device(&device));
}

bool devices_delete(struct call *call)
{
    const struct device *device = named_device(call);
    if (!device)
        return false;
    call->reply.status = 204;
    return member_detach(call->rig->member, device, &call->error) && rack_rewired(call->draft, &call->error);
}
