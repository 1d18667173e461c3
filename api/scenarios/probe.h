/* A probe is one thing that an `expect` step says, in a form that is quick to check again and again. */
#pragma once

#include "api/scenarios/step.h"

struct probe {
    const struct probe_type *type;
    const struct node *key, *value;
    const struct node *owner; /* a device's name */
    uint32_t index;           /* a pin, a register or an address */
    uint32_t number;
    struct buffer bytes;
};

/* How soon what a probe looks at can change unseen. */
enum pace {
    PACE_RECORDED, /* never: every change leaves a record */
    PACE_EYE,
    PACE_INSTRUCTION,
};

struct probe_type {
    const char *field; /* of the step */
    enum pace pace;
    /* Reads `key` and `value`; `input` is the map that they are in. */
    bool (*read)(struct trial *trial, struct input input, struct probe *probe);
    /* If it does not, it fails the case. */
    bool (*holds)(struct trial *trial, const struct probe *probe);
};

extern const struct probe_type pin_probe, register_probe, memory_probe, state_probe, diagnostics_probe,
    serial_probe, device_probe;
