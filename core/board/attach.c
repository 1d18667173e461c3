#include "core/board/attach.h"

#include <string.h>

#include "core/chip/external_bus.h"
#include "core/peripherals/mode_latch.h"

/* Either the mode that the chip is in will do, or the one that its next reset will bring. */
static bool check_reach(const struct chip *chip, const struct device *device, struct error *error)
{
    return !device->type->memory || external_bus_check(chip->model, chip->mode, device, error) ||
           (chip->model->m6801 && external_bus_check(chip->model, mode_latch_selected(chip), device, error));
}

bool member_attach(struct member *member, const struct device *device, struct error *error)
{
    struct chip *chip = member->chip;
    const struct device *old = device_set_find(&member->devices, device->name);
    if (old && old->type == device->type &&
        memcmp(old->settings, device->settings, sizeof old->settings) == 0)
        return true;
    external_bus_release(chip);
    if (old)
        device_set_remove(&member->devices, old);
    if (!device_set_add(&member->devices, device, error) || !check_reach(chip, device, error))
        return false;
    if (device->type->memory)
        external_bus_erase(chip, device_set_find(&member->devices, device->name));
    memory_map(chip);
    return true;
}

void member_detach(struct member *member, const struct device *device)
{
    external_bus_release(member->chip);
    device_set_remove(&member->devices, device);
    member->chip->memory.revision++;
    memory_map(member->chip);
}

bool member_check_devices(const struct member *member, const struct chip_config *config, struct error *error)
{
    const struct model *model = config->model;
    uint8_t choice = config->options[M6801_MODE_OPTION];
    if (!model->m6801 || choice == member->chip->config.options[M6801_MODE_OPTION])
        return true;
    unsigned mode = (unsigned)model->options[M6801_MODE_OPTION].choices[choice].value;
    for (size_t i = 0; i < member->devices.count; i++) {
        const struct device *device = &member->devices.devices[i];
        if (device->type->memory && !external_bus_check(model, mode, device, error))
            return error_append(error, " Delete that device first.");
    }
    return true;
}
