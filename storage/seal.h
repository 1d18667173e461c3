/* Reading a large database through would hold up every start. So a seal, in a file of its own, says that the
 * database was sound, and that only mcud has written to it since. A process seals one database at a time, and
 * has to be its only writer. A seal that fails to be written only costs the next start a check. */
#pragma once

#include <stdbool.h>

/* `logged_pages`, here and below, is how many committed pages the log holds. */
bool seal_is_intact(int file, const char *database, int logged_pages);
/* For a database that has just been found sound. */
void seal_apply(int file, const char *database, int logged_pages);

/* Around whatever writes to the database's own file, or begins its log anew. */
void seal_before_write(void);
void seal_after_write(int logged_pages);

/* From any thread. It stays broken until the database has been checked. */
void seal_break(void);
