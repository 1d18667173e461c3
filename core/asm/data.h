/* The directives that store data or reserve space. */
#pragma once

#include "core/asm/state.h"

enum string_end { STRING_PLAIN, STRING_NUL, STRING_HIGH_BIT };
enum space_kind { SPACE_RESERVED, SPACE_RESERVED_WORDS, SPACE_FILLED, SPACE_BY_DIALECT };

void directive_data(struct assembler *as, int size);
void directive_string(struct assembler *as, int end);
void directive_hex(struct assembler *as, int unused);
void directive_space(struct assembler *as, int kind);
void directive_fill(struct assembler *as, int unused);
void directive_align(struct assembler *as, int unused);
