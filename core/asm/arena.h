/* Many small allocations that are all released together. An empty arena is a NULL pointer. */
#pragma once

#include "core/base/base.h"

struct arena_block;

/* Zeroed memory, or NULL. */
void *arena_allocate(struct arena_block **arena, size_t size);
/* A NUL-terminated copy, or NULL. */
char *arena_copy(struct arena_block **arena, const char *text, size_t length);
size_t arena_size(const struct arena_block *arena);
void arena_free(struct arena_block *arena);
