/* An active-low interrupt input. */
#pragma once

#include "core/chip/peripheral.h"

struct interrupt_pin_config {
    uint8_t pin;
    uint8_t interrupt; /* an `enum interrupt` */
    bool latches_edge; /* a falling edge requests until its vector is fetched; otherwise a low level does */
};

extern const struct peripheral interrupt_pin_peripheral;
