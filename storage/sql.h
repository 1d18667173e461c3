/* Running statements; for this folder alone. */
#pragma once

#include <sqlite3.h>

#include "core/base/fields.h"
#include "storage/store.h"

/* Several times as many as the program has statements. */
#define SQL_STATEMENT_PLACES 1021

struct store {
    sqlite3 *database;
    struct error batch_failure; /* what made SQLite roll the whole batch back, if anything did */
    struct {
        const char *text;
        sqlite3_stmt *statement;
    } statements[SQL_STATEMENT_PLACES]; /* hashed by the address of the text */
};

/* Takes one row of a result. False ends the statement as failed. */
typedef bool sql_row(sqlite3_stmt *row, void *context, struct error *error);

/* Runs a statement, which is prepared once: `text` must be a literal. `types` has a letter for each argument:
 * i int64_t, d double, t text or NULL, b struct span. `take` may be NULL. */
bool sql_query(struct store *store, sql_row *take, void *context, struct error *error, const char *text,
               const char *types, ...);
#define sql_run(store, error, ...) sql_query(store, NULL, NULL, error, __VA_ARGS__)

/* Takes the first column into an int64_t. */
bool sql_take_integer(sqlite3_stmt *row, void *context, struct error *error);
struct span sql_blob(sqlite3_stmt *row, int column);
void sql_copy_text(sqlite3_stmt *row, int column, char *text, size_t size);

/* Reports the connection's last error. */
bool sql_failed(struct store *store, struct error *error);
