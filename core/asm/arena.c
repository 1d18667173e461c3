#include "core/asm/arena.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK_UNITS 4096

struct arena_block {
    struct arena_block *previous;
    size_t used, capacity;
    uint64_t units[];
};

void *arena_allocate(struct arena_block **arena, size_t size)
{
    size_t units = size / sizeof(uint64_t) + 1;
    struct arena_block *block = *arena;
    if (!block || block->capacity - block->used < units) {
        size_t capacity = MAX(units, BLOCK_UNITS);
        block = calloc(1, sizeof *block + capacity * sizeof(uint64_t));
        if (!block)
            return NULL;
        block->previous = *arena;
        block->capacity = capacity;
        *arena = block;
    }
    block->used += units;
    return block->units + block->used - units;
}

char *arena_copy(struct arena_block **arena, const char *text, size_t length)
{
    char *copy = arena_allocate(arena, length + 1);
    if (copy)
        memcpy(copy, text, length);
    return copy;
}

size_t arena_size(const struct arena_block *arena)
{
    size_t size = 0;
    for (; arena; arena = arena->previous)
        size += sizeof *arena + arena->capacity * sizeof *arena->units;
    return size;
}

void arena_free(struct arena_block *arena)
{
    while (arena) {
        struct arena_block *previous = arena->previous;
        free(arena);
        arena = previous;
    }
}
