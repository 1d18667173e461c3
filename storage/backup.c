#include "storage/backup.h"

#include <string.h>

#include "storage/schema.h"
#include "storage/sql.h"

static struct store *open_checked(const char *path, struct error *error)
{
    struct store *store = store_open_reader(path, error);
    int64_t version = 0;
    if (store && schema_check(store, error) &&
        sql_query(store, sql_take_integer, &version, error, "PRAGMA user_version", "") &&
        (version || error_set(error, ERROR_DAMAGED, "empty-database", "The file is empty.")))
        return store;
    store_close(store);
    return NULL;
}

bool backup_check(const char *path, struct error *error)
{
    struct store *store = open_checked(path, error);
    bool is_ours = store != NULL;
    store_close(store);
    return is_ours;
}

static bool take_verdict(sqlite3_stmt *row, void *context UNUSED, struct error *error)
{
    char verdict[200];
    sql_copy_text(row, 0, verdict, sizeof verdict);
    return strcmp(verdict, "ok") == 0 ||
           error_set(error, ERROR_DAMAGED, "damaged-database", "The database is damaged: %s.", verdict);
}

/* VACUUM INTO reads in one transaction. A copy made in steps starts again at each write, and may never end.
 */
bool backup_copy(const char *from, const char *to, struct error *error)
{
    struct store *source = open_checked(from, error);
    bool copied = source && sql_run(source, error, "VACUUM INTO ?", "t", to);
    store_close(source);
    struct store *copy = copied ? open_checked(to, error) : NULL;
    bool is_whole = copy && sql_query(copy, take_verdict, NULL, error, "PRAGMA integrity_check(1)", "");
    store_close(copy);
    return is_whole;
}
