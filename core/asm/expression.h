/* Expressions: 32-bit integers, with the operators and the precedence of C. */
#pragma once

#include "core/asm/state.h"

/* Evaluates the expression at `*at` and moves past it. False after a fault of syntax; an undefined symbol is
 * reported too, but only leaves the value unknown. */
bool expression_read(struct assembler *as, const char **at, struct value *value);

/* Reports a known value that is outside `low` to `high`, and makes it unknown. `what` starts the message. */
bool expression_check_range(struct assembler *as, const char *at, struct value *value, int32_t low,
                            int32_t high, const char *what);
/* Reads an expression that must lie in such a range. False only after a fault of syntax. */
bool expression_read_in_range(struct assembler *as, const char **at, struct value *value, int32_t low,
                              int32_t high, const char *what);

/* Checks that only a comment follows the last operand. */
bool expression_end_statement(struct assembler *as, const char *at);
