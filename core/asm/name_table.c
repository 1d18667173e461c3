#include "core/asm/name_table.h"

#include <stdlib.h>

#define FIRST_CAPACITY 64

/* FNV-1a, blind to letter case. */
static uint32_t hash_name(struct word word, uint32_t scope)
{
    uint32_t hash = 2166136261U ^ (scope * 0x9E3779B1U);
    for (size_t i = 0; i < word.length; i++)
        hash = (hash ^ (uint8_t)to_upper(word.text[i])) * 16777619U;
    return hash ^ hash >> 15;
}

void *name_table_find(struct name_table *table, struct word word, uint32_t scope)
{
    if (table->count == 0)
        return NULL;
    uint32_t hash = hash_name(word, scope);
    size_t mask = table->capacity - 1;
    for (size_t slot = hash & mask; table->slots[slot]; slot = (slot + 1) & mask) {
        struct name *name = table->slots[slot];
        if (name->hash == hash && name->scope == scope && name->length == word.length &&
            (table->exact_case ? strncmp : strncasecmp)(name->text, word.text, word.length) == 0)
            return name;
        table->collisions++;
    }
    return NULL;
}

static void place(struct name **slots, size_t capacity, struct name *name)
{
    size_t slot = name->hash & (capacity - 1);
    while (slots[slot])
        slot = (slot + 1) & (capacity - 1);
    slots[slot] = name;
}

static bool grow(struct name_table *table)
{
    size_t capacity = MAX(2 * table->capacity, FIRST_CAPACITY);
    struct name **slots = calloc(capacity, sizeof(struct name *));
    if (!slots)
        return false;
    for (size_t i = 0; i < table->capacity; i++)
        if (table->slots[i])
            place(slots, capacity, table->slots[i]);
    free(table->slots);
    table->slots = slots;
    table->capacity = capacity;
    return true;
}

void *name_table_add(struct name_table *table, struct arena_block **arena, struct word word, uint32_t scope,
                     size_t size)
{
    if (2 * table->count >= table->capacity && !grow(table))
        return NULL;
    struct name *name = arena_allocate(arena, size);
    const char *text = arena_copy(arena, word.text, word.length);
    if (!name || !text)
        return NULL;
    *name = (struct name){text, (uint32_t)word.length, hash_name(word, scope), scope};
    place(table->slots, table->capacity, name);
    table->count++;
    return name;
}

void name_table_free(struct name_table *table)
{
    free(table->slots);
    *table = (struct name_table){0};
}
