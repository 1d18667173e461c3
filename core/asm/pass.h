#pragma once

#include "core/asm/state.h"

/* Reads the whole program once. */
void pass_run(struct assembler *as);
