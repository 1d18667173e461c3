/* Helpers for text that users typed. */
#pragma once

#include "core/base/base.h"

/* The value of a hexadecimal digit in either case, or -1. */
int text_hex_digit(int character);

/* The length of the well-formed UTF-8 character at the start of `text`, or 0 if there is none. */
size_t text_utf8_length(const char *text, size_t size);

/* Finds the known name that a misspelt one most likely meant. Start with `{.typed = word}`. */
struct nearest {
    const char *typed;
    const char *name;  /* the best candidate so far, or NULL */
    unsigned distance; /* its edits from `typed`, whatever the letter case; a swap of neighbours is one */
};

void nearest_consider(struct nearest *nearest, const char *candidate);
