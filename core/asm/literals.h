/* Numbers and characters as the dialects spell them. Each reader moves `*at` past what it takes. */
#pragma once

#include "core/asm/state.h"

bool literal_starts_number(const struct assembler *as, const char *at);
bool literal_number(struct assembler *as, const char **at, int32_t *number);
/* One character of a string, as a byte. */
bool literal_character(struct assembler *as, const char **at, int32_t *byte);
/* 'A', "A", or an unclosed 'A. */
bool literal_quoted_character(struct assembler *as, const char **at, int32_t *byte);
