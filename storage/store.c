#include "storage/store.h"

#include <stdlib.h>
#include <string.h>

#include "storage/schema.h"
#include "storage/sql.h"

#define BUSY_TIMEOUT_MS 2000

static const char writer_settings[] = "PRAGMA journal_mode = WAL;"
                                      "PRAGMA synchronous = FULL;"
                                      "PRAGMA foreign_keys = ON;"
                                      "PRAGMA temp_store = MEMORY;"
                                      "PRAGMA journal_size_limit = 16777216;";

static struct store *open_store(const char *path, int flags, struct error *error)
{
    struct store *store = calloc(1, sizeof *store);
    if (!store) {
        error_out_of_memory(error);
        return NULL;
    }
    if (sqlite3_open_v2(path, &store->database, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK) {
        sql_failed(store, error);
        store_close(store);
        return NULL;
    }
    sqlite3_busy_timeout(store->database, BUSY_TIMEOUT_MS);
    return store;
}

struct store *store_open_reader(const char *path, struct error *error)
{
    return open_store(path, SQLITE_OPEN_READONLY, error);
}

struct store *store_open_writer(const char *path, struct error *error)
{
    struct store *store = open_store(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, error);
    if (store && schema_check(store, error) &&
        (sqlite3_exec(store->database, writer_settings, NULL, NULL, NULL) == SQLITE_OK ||
         sql_failed(store, error)) &&
        schema_migrate(store, error))
        return store;
    store_close(store);
    return NULL;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    for (size_t i = 0; i < SQL_STATEMENT_PLACES; i++)
        sqlite3_finalize(store->statements[i].statement);
    sqlite3_close(store->database);
    free(store);
}

bool store_begin_batch(struct store *store, struct error *error)
{
    store->batch_failure.kind = ERROR_NONE;
    return sql_run(store, error, "BEGIN IMMEDIATE", "");
}

bool store_apply(struct store *store, store_change *change, void *context, struct error *error)
{
    if (store->batch_failure.kind != ERROR_NONE) {
        *error = store->batch_failure;
        return false;
    }
    if (sql_run(store, error, "SAVEPOINT change", "") && change(store, context, error) &&
        sql_run(store, error, "RELEASE change", ""))
        return true;
    /* After an I/O error SQLite may have rolled back the whole transaction by itself. */
    struct error undo;
    if (sqlite3_get_autocommit(store->database))
        store->batch_failure = *error;
    else if (!sql_run(store, &undo, "ROLLBACK TO change", "") || !sql_run(store, &undo, "RELEASE change", ""))
        store->batch_failure = undo;
    return false;
}

bool store_end_batch(struct store *store, struct error *error)
{
    if (store->batch_failure.kind != ERROR_NONE)
        *error = store->batch_failure;
    else if (sql_run(store, error, "COMMIT", ""))
        return true;
    struct error ignored;
    if (!sqlite3_get_autocommit(store->database))
        sql_run(store, &ignored, "ROLLBACK", "");
    return false;
}

bool store_probe(struct store *store, struct error *error)
{
    return sql_run(store, error, "PRAGMA application_id = 0x6D637564", "");
}

bool store_is_at_fault(const struct error *error)
{
    return error->kind == ERROR_DISK_FULL || (error->code && strcmp(error->code, "store-unavailable") == 0);
}
