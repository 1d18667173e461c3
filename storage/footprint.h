/* How much memory a loaded rack takes. */
#pragma once

#include "storage/rack.h"

struct footprint {
    size_t total;   /* each trace counts as full, so that there is always room for it to grow */
    size_t history; /* the part of that which can be given up */
};

struct footprint rack_footprint(const struct rack *rack);
