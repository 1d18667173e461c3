/* Labels and constants, their scopes, and their values from pass to pass. */
#pragma once

#include "core/asm/state.h"

enum symbol_kind { SYMBOL_LABEL, SYMBOL_CONSTANT, SYMBOL_VARIABLE, SYMBOL_PREDEFINED, SYMBOL_UNDEFINED };

bool symbols_predefine(struct assembler *as);
void symbols_define(struct assembler *as, struct word name, enum symbol_kind kind, struct value value);
/* Starts a new scope for local labels. */
void symbols_open_scope(struct assembler *as);

/* The value of `name` here. It is not known if the symbol is undefined, which is reported. */
struct value symbols_use(struct assembler *as, struct word name);
/* What `name` is here, whether it is defined above or below. */
enum symbol_kind symbols_kind(struct assembler *as, struct word name);
bool symbols_defined_above(struct assembler *as, struct word name);
/* Whether an operand anywhere in the source names it; reliable from the second pass on. */
bool symbols_is_wanted(struct assembler *as, struct word name);
/* The symbol that a misspelt `name` most likely meant, or NULL. */
const char *symbols_suggest(struct assembler *as, struct word name);

/* Ends a pass. Gives the name of a symbol that it changed, and its place, or NULL if all have settled. */
const char *symbols_settle(struct assembler *as, struct location *location);
bool symbols_export(struct assembler *as);
