/* The 6805's pairs of instructions: see pairs.h. */
#pragma once

#include "core/cpu/pairs.h"

#define THEN_STORE(PAIR, ...) \
    PAIR(__VA_ARGS__, 0xB7, store, DIRECT) /* STA */ \
    PAIR(__VA_ARGS__, 0xE7, store, INDEXED8)

#define THEN_USE(PAIR, ...) \
    THEN_STORE(PAIR, __VA_ARGS__) \
    PAIR(__VA_ARGS__, 0xA4, compute, IMMEDIATE) /* AND */ \
    PAIR(__VA_ARGS__, 0xA8, compute, IMMEDIATE) /* EOR */ \
    PAIR(__VA_ARGS__, 0xB1, compute, DIRECT)    /* CMP */ \
    PAIR(__VA_ARGS__, 0xBB, compute, DIRECT)    /* ADD */

#define M6805_PAIRS(PAIR) \
    THEN_EQUALITY(PAIR, 0x3A, modify, DIRECT)     /* DEC */ \
    THEN_EQUALITY(PAIR, 0x3C, modify, DIRECT)     /* INC */ \
    THEN_EQUALITY(PAIR, 0x4A, modify, A)          /* DECA */ \
    THEN_EQUALITY(PAIR, 0x5A, modify, X)          /* DECX */ \
    THEN_EQUALITY(PAIR, 0xA3, compute, IMMEDIATE) /* CPX */ \
    THEN_CARRY(PAIR, 0x36, modify, DIRECT)        /* ROR */ \
    THEN_CARRY(PAIR, 0x39, modify, DIRECT)        /* ROL */ \
    THEN_ORDER(PAIR, 0xA1, compute, IMMEDIATE)    /* CMP */ \
    THEN_ORDER(PAIR, 0xB1, compute, DIRECT) \
    THEN_USE(PAIR, 0xB6, compute, DIRECT) /* LDA */ \
    THEN_USE(PAIR, 0xE6, compute, INDEXED8) \
    THEN_STORE(PAIR, 0xA6, compute, IMMEDIATE) \
    THEN_STORE(PAIR, 0xA8, compute, IMMEDIATE)       /* EOR */ \
    THEN_STORE(PAIR, 0xBB, compute, DIRECT)          /* ADD */ \
    PAIR(0x34, modify, DIRECT, 0x36, modify, DIRECT) /* LSR, ROR */ \
    PAIR(0x38, modify, DIRECT, 0x39, modify, DIRECT) /* LSL, ROL */ \
    PAIR(0x5C, modify, X, 0xA3, compute, IMMEDIATE)  /* INCX, CPX */ \
    PAIR(0xB7, store, DIRECT, 0xB6, compute, DIRECT) /* STA, LDA */ \
    PAIR(0xB7, store, DIRECT, 0x3A, modify, DIRECT)  /* STA, DEC */ \
    PAIR(0xE7, store, INDEXED8, 0x5A, modify, X)     /* STA, DECX */ \
    PAIR(0xE7, store, INDEXED8, 0x5C, modify, X)     /* STA, INCX */
