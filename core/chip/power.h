/* The supplies and reset. */
#pragma once

#include "core/base/fields.h"

struct chip;

struct power {
    uint8_t mor;       /* as latched by the last reset */
    bool standby_kept; /* the standby supply has held since the standby RAM was last powered up */
};

extern const struct field_table power_fields;

/* Brings a chip up from nothing and stands it at its first instruction at once, with no start-up delay. It
 * stays off or in reset if its pins say so. */
void power_start_cold(struct chip *chip);
/* The bytes of RAM that live on the standby supply. */
size_t power_standby_size(const struct chip *chip);
void power_pin_changed(struct chip *chip, unsigned pin, cycle_t now);
