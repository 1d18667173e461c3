/* FNV-1a: it notices mistakes and damage, but does not stand up to someone who means to fool it. */
#pragma once

#include "core/base/base.h"

#define HASH_START UINT64_C(0xCBF29CE484222325)

static inline uint64_t hash_add(uint64_t hash, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)data)[i]) * UINT64_C(0x100000001B3);
    return hash;
}
