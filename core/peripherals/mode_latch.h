/* The 6801's operating mode, which three pins give as RESET rises. */
#pragma once

#include "core/chip/peripheral.h"

struct mode_latch_config {
    uint8_t first_pin;
    uint8_t option; /* the option that sets the weak straps on those pins */
};

extern const struct peripheral mode_latch_peripheral;
