/* bare-sqlite FILE ROWS BYTES SECONDS: prints how many rows a second SQLite alone rewrites, ROWS to a commit,
 * with the durability that the daemon asks for. */
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void check(sqlite3 *database, int status)
{
    if (status == SQLITE_OK || status == SQLITE_DONE)
        return;
    fprintf(stderr, "bare-sqlite: %s\n", sqlite3_errmsg(database));
    exit(EXIT_FAILURE);
}

static void run(sqlite3 *database, const char *statements)
{
    check(database, sqlite3_exec(database, statements, NULL, NULL, NULL));
}

static void write_rows(sqlite3 *database, const char *text, sqlite3_stmt **statement, long rows,
                       const char *content, int size)
{
    if (!*statement)
        check(database, sqlite3_prepare_v2(database, text, -1, statement, NULL));
    run(database, "BEGIN IMMEDIATE");
    for (long row = 0; row < rows; row++) {
        sqlite3_bind_blob(*statement, 1, content, size, SQLITE_STATIC);
        sqlite3_bind_int64(*statement, 2, row);
        check(database, sqlite3_step(*statement));
        sqlite3_reset(*statement);
    }
    run(database, "COMMIT");
}

int main(int argc, char **argv)
{
    static char content[1 << 16];
    if (argc != 5)
        return EXIT_FAILURE;
    long rows = strtol(argv[2], NULL, 10);
    size_t size = strtoul(argv[3], NULL, 10) % sizeof content;
    sqlite3 *database = NULL;
    sqlite3_stmt *insert = NULL;
    sqlite3_stmt *update = NULL;
    int status = sqlite3_open(argv[1], &database);
    check(database, status);
    run(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; DROP TABLE IF EXISTS states;"
                  "CREATE TABLE states (id INTEGER PRIMARY KEY, state BLOB)");
    write_rows(database, "INSERT INTO states VALUES (?2, ?1)", &insert, rows, content, (int)size);
    long batches = 0;
    double began = seconds_now();
    for (double end = began + strtod(argv[4], NULL); seconds_now() < end;) {
        memset(content, (int)++batches, size);
        write_rows(database, "UPDATE states SET state = ?1 WHERE id = ?2", &update, rows, content, (int)size);
    }
    printf("%.0f\n", (double)(batches * rows) / (seconds_now() - began));
    sqlite3_finalize(insert);
    sqlite3_finalize(update);
    return sqlite3_close(database);
}
