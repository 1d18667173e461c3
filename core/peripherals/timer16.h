/* The 6801's 16-bit free-running counter, with its overflow flag and first output compare. */
#pragma once

#include "core/chip/peripheral.h"

enum {
    TIMER16_TCSR,
    TIMER16_COUNTER_HIGH,
    TIMER16_COUNTER_LOW,
    TIMER16_OCR1_HIGH,
    TIMER16_OCR1_LOW,
};

struct timer16_config {
    uint8_t output_port, output_mask; /* the unit and bit that show the compare's output level */
};

extern const struct peripheral timer16_peripheral;
