#include "core/devices/device.h"

#include <strings.h>

const struct device_type *device_type_at(size_t index)
{
    static const struct device_type *const types[] = {&ram_device, &rom_device};
    return index < COUNT_OF(types) ? types[index] : NULL;
}

const struct device_type *device_type_find(const char *name)
{
    for (size_t i = 0; device_type_at(i); i++)
        if (strcasecmp(device_type_at(i)->name, name) == 0)
            return device_type_at(i);
    return NULL;
}
