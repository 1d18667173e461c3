#include "storage/snapshots.h"

#include "storage/archive.h"
#include "storage/sql.h"

/* Chips that were put on one board can each bring a snapshot of the same name; the asking chip's own counts.
 */
#define NAMED_SNAPSHOT \
    "(SELECT snapshots.rowid FROM snapshots JOIN chips ON chips.id = chip_id WHERE board_id = ?1 AND " \
    "snapshots.name = ?2 ORDER BY chip_id != ?3 LIMIT 1)"

struct listing {
    void (*visit)(const struct snapshot_summary *snapshot, void *context);
    void *context;
};

static bool take_summary(sqlite3_stmt *row, void *context, struct error *error UNUSED)
{
    const struct listing *listing = context;
    struct snapshot_summary snapshot = {.chip_id = sqlite3_column_int64(row, 1),
                                        .created_ms = sqlite3_column_int64(row, 2),
                                        .cycles = sqlite3_column_int64(row, 3)};
    sql_copy_text(row, 0, snapshot.name, sizeof snapshot.name);
    listing->visit(&snapshot, listing->context);
    return true;
}

bool snapshots_list(struct store *store, const struct rack *rack, const char *after, int64_t limit,
                    void (*visit)(const struct snapshot_summary *snapshot, void *context), void *context,
                    struct error *error)
{
    return sql_query(store, take_summary, &(struct listing){visit, context}, error,
                     "SELECT snapshots.name, chip_id, created_ms, snapshots.cycles FROM snapshots "
                     "JOIN chips ON chips.id = chip_id WHERE board_id = ? AND snapshots.name > ? "
                     "ORDER BY snapshots.name LIMIT ?",
                     "iti", rack->id, after, limit);
}

static bool find(struct store *store, const struct rig *rig, const char *name, int64_t *row,
                 struct error *error)
{
    *row = 0;
    return sql_query(store, sql_take_integer, row, error, "SELECT " NAMED_SNAPSHOT, "iti", rig->rack->id,
                     name, rig->chip_id);
}

static bool require(struct store *store, const struct rig *rig, const char *name, int64_t *row,
                    struct error *error)
{
    return find(store, rig, name, row, error) &&
           (*row || error_set(error, ERROR_NOT_FOUND, "snapshot-not-found",
                              "There is no snapshot named \"%.80s\".", name));
}

bool snapshots_save(struct store *store, const struct rig *rig, const char *name, int64_t now_ms,
                    struct error *error)
{
    int64_t taken = 0;
    int64_t count = 0;
    if (!find(store, rig, name, &taken, error) ||
        !sql_query(store, sql_take_integer, &count, error, "SELECT count(*) FROM snapshots WHERE chip_id = ?",
                   "i", rig->chip_id))
        return false;
    if (taken) {
        error_set(error, ERROR_CONFLICT, "name-taken", "There is already a snapshot named \"%s\".", name);
        return error_in_field(error, "name");
    }
    if (count >= SNAPSHOTS_PER_CHIP)
        return error_set(error, ERROR_IMPOSSIBLE, "too-many-snapshots",
                         "A chip can have %d snapshots; delete one first.", SNAPSHOTS_PER_CHIP);
    struct buffer archive = {0};
    archive_encode(rig->rack, ARCHIVE_SNAPSHOT, &archive);
    bool saved = (!archive.failed || error_out_of_memory(error)) &&
                 sql_run(store, error, "INSERT INTO snapshots VALUES (?, ?, ?, ?, ?)", "itiib", rig->chip_id,
                         name, now_ms, (int64_t)rig->member->chip->cycles, span_of(&archive));
    buffer_free(&archive);
    return saved;
}

static bool take_archive(sqlite3_stmt *row, void *context, struct error *error)
{
    *(struct rack **)context = archive_decode(sql_blob(row, 0), error);
    return *(struct rack **)context != NULL;
}

struct rack *snapshots_load(struct store *store, const struct rig *rig, const char *name, struct error *error)
{
    struct rack *rack = NULL;
    int64_t row = 0;
    if (require(store, rig, name, &row, error))
        sql_query(store, take_archive, &rack, error, "SELECT archive FROM snapshots WHERE rowid = ?", "i",
                  row);
    return rack;
}

bool snapshots_delete(struct store *store, const struct rig *rig, const char *name, struct error *error)
{
    int64_t row = 0;
    return require(store, rig, name, &row, error) &&
           sql_run(store, error, "DELETE FROM snapshots WHERE rowid = ?", "i", row);
}
