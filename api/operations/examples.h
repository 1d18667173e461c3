/* Firmware that ships in the program, to try a chip with no file at hand. */
#pragma once

#include "api/input.h"

struct example {
    const char *name, *title, *description;
    const char *model;
    const char *file_name, *source;
};

/* Follows the rules of input.h. */
bool input_example(struct input input, const char *key, const struct example **example);
