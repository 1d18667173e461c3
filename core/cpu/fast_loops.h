/* Both instances of a family's fast loop, so that coverage costs nothing while it is off. */
#pragma once

#define FAST_LOOP plain_loop
#define FAST_COVERS false
#include "core/cpu/fast_loop.h"

#define FAST_LOOP covering_loop
#define FAST_COVERS true
#include "core/cpu/fast_loop.h" /* NOLINT(readability-duplicate-include) */

INLINE cycle_t fast_loop(struct chip *chip, struct deadlines deadlines)
{
    return active_coverage(chip) ? covering_loop(chip, deadlines) : plain_loop(chip, deadlines);
}
