/* Where bytes go: the current address, segments, the image and the line map. */
#pragma once

#include "core/asm/state.h"

/* The address of the current statement, as labels see it. */
struct value output_here(const struct assembler *as);
/* Makes the named segment, or with an empty name the default one, the current one. */
bool output_select_segment(struct assembler *as, struct word name);
void output_set_origin(struct assembler *as, struct value origin);

void output_begin_line(struct assembler *as);
void output_end_line(struct assembler *as);
/* The low `size` bytes of `number`, high byte first. */
void output_number(struct assembler *as, int32_t number, unsigned size);
void output_reserve(struct assembler *as, uint32_t size);

/* Checks the program as a whole and hands the line map to the result. */
void output_finish(struct assembler *as);
