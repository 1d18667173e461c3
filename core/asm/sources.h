/* The program's files, and the stack of lines being read from them. */
#pragma once

#include "core/asm/state.h"

bool sources_add_main(struct assembler *as);
/* Starts on a file's lines, or on those of a body, after the current statement. NULL if nested too deep. */
struct frame *sources_enter_file(struct assembler *as, uint32_t source);
struct frame *sources_enter(struct assembler *as, enum frame_kind kind, struct body body);

void directive_include(struct assembler *as, int unused);
void directive_include_binary(struct assembler *as, int unused);
