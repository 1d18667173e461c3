/* cmocka, after the headers that it needs. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* The next number of a seeded sequence, below `bound`. */
uint32_t random_below(uint64_t *seed, uint32_t bound);
