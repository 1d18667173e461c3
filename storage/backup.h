/* Copies of a whole database. */
#pragma once

#include "core/base/error.h"

/* Refuses a file that is not a database of this mcud or an earlier one. It only reads. */
bool backup_check(const char *path, struct error *error);
/* Copies one moment of a database, which a daemon may be writing, into an empty file, and verifies the copy.
 */
bool backup_copy(const char *from, const char *to, struct error *error);
