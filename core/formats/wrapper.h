/* Files that hold firmware without being it, such as archives. Taken as they are, they would load as junk. */
#pragma once

#include "core/base/base.h"

struct wrapper {
    const char *name;   /* with its article */
    const char *advice; /* a sentence */
};

/* NULL if the file starts like none of them. */
const struct wrapper *wrapper_find(const uint8_t *file, size_t size);
