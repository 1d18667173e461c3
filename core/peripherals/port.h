/* A parallel port of up to eight pins: an output latch and a data direction register. An input-only
 * port is one whose DDR is not in the map. */
#pragma once

#include "core/chip/peripheral.h"
#include "core/models/model.h"

enum { PORT_DATA, PORT_DDR, PORT_PULLDOWN_INHIBIT };

struct port_config {
    uint8_t first_pin, width;
    uint8_t pull_ups;
    bool reads_pins; /* an output reads as its pin, not as its latch */
    bool shows_mode; /* bits 7-5 read as the operating mode */
    struct setting pulled_up, pulled_down, open_drain;
    bool ddr_is_readable;
    bool unused_bits_read_zero;
};

extern const struct peripheral port_peripheral;

/* Another peripheral takes over the latch's bits in `mask` and gives them `value`, or hands them back. */
void port_override(struct unit *unit, uint8_t mask, bool taken, uint8_t value, cycle_t now);
