/* Things that can be attached to a chip. A type is data, so the API and the page need no code for a new one.
 */
#pragma once

#include "core/base/base.h"

#define DEVICE_MAX_NAME 63
#define DEVICE_MAX_SETTINGS 8

/* A number that is fixed when the device is attached. */
struct device_setting {
    const char *name; /* stored with its value, so it never changes */
    const char *description;
    uint32_t min, max;
};

/* A memory on the chip's external bus has MEMORY_SETTINGS as its first settings. */
enum device_memory { DEVICE_NO_MEMORY, DEVICE_RAM, DEVICE_ROM };
enum { MEMORY_START, MEMORY_SIZE };

/* clang-format off */
#define MEMORY_SETTINGS \
    [MEMORY_START] = {"start", "The first address, as the address lines show it", 0, 0xFFFF}, \
    [MEMORY_SIZE] = {"size", "The number of bytes", 1, 0x10000}
/* clang-format on */

struct device_type {
    const char *name;
    const char *description;
    const struct device_setting *settings;
    uint8_t setting_count;
    enum device_memory memory;
};

struct device {
    char name[DEVICE_MAX_NAME + 1];
    const struct device_type *type;
    uint32_t settings[DEVICE_MAX_SETTINGS];
    size_t offset; /* of a memory's bytes, among those of its kind */
};

extern const struct device_type ram_device, rom_device;

/* Every type, in the order in which they are listed; NULL past the last. */
const struct device_type *device_type_at(size_t index);
/* In any letter case; NULL if there is none. */
const struct device_type *device_type_find(const char *name);

static inline uint32_t device_first(const struct device *device)
{
    return device->settings[MEMORY_START];
}

/* The address after a memory's last. */
static inline uint32_t device_end(const struct device *device)
{
    return device->settings[MEMORY_START] + device->settings[MEMORY_SIZE];
}
