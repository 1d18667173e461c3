/* The listing: every line with its address, bytes and cycles, and then the symbols. */
#pragma once

#include "core/asm/state.h"

void listing_add_line(struct assembler *as, const struct frame *frame);
void listing_add_symbols(struct assembly *result);
