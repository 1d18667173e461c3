/* Where the database lives, and who owns it. */
#pragma once

#include <limits.h>

#include "core/base/error.h"

struct database_file {
    char path[PATH_MAX]; /* absolute, with links resolved */
    int lock;
};

/* Makes this process the only daemon on the file, until it ends. With no `path`, the file is mcud/mcud.db in
 * the user's data directory. Missing folders are made. */
bool database_file_claim(struct database_file *file, const char *path, struct error *error);
