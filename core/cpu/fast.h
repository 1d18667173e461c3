/* The fast loops, which are compiled apart from the exact steps and with flags of their own. */
#pragma once

#include "core/cpu/cpu.h"

cycle_t m6805_run_fast(struct chip *chip, struct deadlines deadlines);
cycle_t m6801_run_fast(struct chip *chip, struct deadlines deadlines);
