/* The table of all directives, and those that deal with symbols, addresses and the assembler itself. */
#pragma once

#include "core/asm/keywords.h"

/* Ends with an entry that has no name. */
extern const struct directive directives[];

/* Gives the current statement's label, if it has one, the current address. */
void directives_define_label(struct assembler *as);
