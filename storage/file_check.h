/* Damage that SQLite would pass over in silence, and lose acknowledged changes by. For this folder alone. */
#pragma once

#include "core/base/error.h"

/* Looks at the database and at the log that a crash has left, and counts the pages of that log which SQLite
 * will accept. It must not have opened them yet. */
bool file_check(const char *path, int *logged_pages, struct error *error);
