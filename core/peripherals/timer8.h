/* The 6805's 8-bit down counter with its 7-bit prescaler. */
#pragma once

#include "core/chip/peripheral.h"

enum { TIMER8_TDR, TIMER8_TCR };

struct timer8_config {
    uint8_t pin;
};

extern const struct peripheral timer8_peripheral;
