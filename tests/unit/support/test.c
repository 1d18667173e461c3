#include "support/test.h"

#include "core/base/random.h"

uint32_t random_below(uint64_t *seed, uint32_t bound)
{
    return (uint32_t)(random_next(seed) % bound);
}
