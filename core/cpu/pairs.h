/* Instructions that often follow each other, and which the fast loop runs with no dispatch in between:
 * PAIR(first code, operation, mode, second code, operation, mode). Both families have the same branches. */
#pragma once

#define THEN_EQUALITY(PAIR, ...) \
    PAIR(__VA_ARGS__, 0x26, branch, RELATIVE) /* BNE */ \
    PAIR(__VA_ARGS__, 0x27, branch, RELATIVE) /* BEQ */

#define THEN_CARRY(PAIR, ...) \
    PAIR(__VA_ARGS__, 0x24, branch, RELATIVE) /* BCC */ \
    PAIR(__VA_ARGS__, 0x25, branch, RELATIVE) /* BCS */

#define THEN_ORDER(PAIR, ...) \
    THEN_EQUALITY(PAIR, __VA_ARGS__) \
    THEN_CARRY(PAIR, __VA_ARGS__) \
    PAIR(__VA_ARGS__, 0x22, branch, RELATIVE) /* BHI */ \
    PAIR(__VA_ARGS__, 0x23, branch, RELATIVE) /* BLS */
