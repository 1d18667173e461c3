#include <string.h>

#include "core/board/state.h"
#include "storage/catalog.h"
#include "storage/rigs.h"
#include "storage/sql.h"

enum {
    STATE,
    EPROM,
    MOR,
    STANDBY,
    EXTERNAL_ROM,
    CHIP_ID,
    NAME,
    TTL,
    EXPIRES,
    EPOCH,
    EDGES,
    SPEED,
    BEGAN,
    REASON,
    ELAPSED
};

static uint64_t column_count(sqlite3_stmt *row, int column)
{
    return (uint64_t)MAX(sqlite3_column_int64(row, column), 0);
}

static bool take_rig(sqlite3_stmt *row, void *context, struct error *error)
{
    struct memories memories = {
        .permanent = sql_blob(row, EPROM),
        .mor = sqlite3_column_type(row, MOR) == SQLITE_NULL ? -1 : sqlite3_column_int(row, MOR),
        .standby = sql_blob(row, STANDBY),
        .external_rom = sql_blob(row, EXTERNAL_ROM),
    };
    struct rig *rig = rig_create(member_decode(sql_blob(row, STATE), &memories, error), error);
    *(struct rig **)context = rig;
    if (!rig)
        return false;
    const struct chip *chip = rig->member->chip;
    rig->chip_id = sqlite3_column_int64(row, CHIP_ID);
    sql_copy_text(row, NAME, rig->name, sizeof rig->name);
    rig->ttl_ms = sqlite3_column_int64(row, TTL);
    rig->expires_ms = sqlite3_column_int64(row, EXPIRES);
    rig->epoch = column_count(row, EPOCH);
    rig->speed = sqlite3_column_double(row, SPEED);
    rig->run_began = MIN(column_count(row, BEGAN), chip->cycles);
    uint64_t reason = column_count(row, REASON);
    rig->stop = (struct stop){reason < STOP_REASON_COUNT ? reason : STOP_NONE, column_count(row, ELAPSED)};
    /* Unless a stored trace turns out to be whole, every edge so far counts as dropped. */
    uint64_t edges = column_count(row, EDGES);
    trace_start(&rig->trace, chip->pins.levels, chip->model->signal_count, edges, edges ? chip->cycles : 0);
    return true;
}

static bool take_source_file(sqlite3_stmt *row, void *context, struct error *error)
{
    struct rig *rig = context;
    const char *dialect_name = (const char *)sqlite3_column_text(row, 0);
    const char *name = (const char *)sqlite3_column_text(row, 1);
    enum asm_dialect dialect = DIALECT_MOTOROLA;
    if (!dialect_name || !name || !asm_dialect_find(dialect_name, &dialect))
        return fields_damaged(error, "has a source in an unknown dialect");
    if (!rig->source)
        rig->source = source_create(dialect, error);
    struct span content = sql_blob(row, 2);
    return rig->source && source_add_file(rig->source, name, content.data, content.size, error);
}

/* A trace from before a crash is out of date, and one that is damaged must not cost the chip. */
static void restore_trace(struct rig *rig, struct span content)
{
    struct trace trace = {0};
    struct error ignored;
    if (trace_decode(&trace, content, rig->member->chip->model->signal_count, &ignored) &&
        trace.end == rig->trace.end && trace.last_cycle <= rig->member->chip->cycles)
        rig->trace = trace;
    else
        trace_free(&trace);
}

static void restore_serial_log(struct rig *rig, struct span content)
{
    struct serial_log log = {0};
    struct error ignored;
    if (serial_log_decode(&log, content, &ignored) &&
        serial_log_end(&log) == serial_log_end(&rig->serial_log))
        rig->serial_log = log;
    else
        serial_log_free(&log);
}

static bool take_recording(sqlite3_stmt *row, void *context, struct error *error UNUSED)
{
    char kind[16];
    sql_copy_text(row, 0, kind, sizeof kind);
    if (strcmp(kind, "trace") == 0)
        restore_trace(context, sql_blob(row, 1));
    else if (strcmp(kind, "serial") == 0)
        restore_serial_log(context, sql_blob(row, 1));
    return true;
}

static bool load(struct store *store, int64_t board_id, struct rig **loaded, struct error *error)
{
    if (!sql_query(store, take_rig, loaded, error,
                   "SELECT state, eprom, mor, standby_ram, external_rom, chips.id, name, ttl_ms, expires_ms, "
                   "epoch, edges, "
                   "speed, run_began, stop_reason, stop_elapsed FROM boards "
                   "JOIN chips ON board_id = boards.id JOIN memories ON chip_id = chips.id "
                   "WHERE boards.id = ? LIMIT 1",
                   "i", board_id))
        return false;
    struct rig *rig = *loaded;
    if (!rig)
        return error_set(error, ERROR_NOT_FOUND, "chip-not-found", "The chip has been deleted.");
    rig->board_id = board_id;
    rig_mark_saved(rig);
    return catalog_labels(store, rig->chip_id, &rig->labels, error) &&
           sql_query(store, take_source_file, rig, error,
                     "SELECT dialect, name, content FROM sources WHERE chip_id = ? ORDER BY position", "i",
                     rig->chip_id) &&
           sql_query(store, take_recording, rig, error,
                     "SELECT kind, content FROM recordings WHERE board_id = ? AND epoch = ?", "ii", board_id,
                     (int64_t)rig->epoch);
}

struct rig *rigs_load(struct store *store, int64_t board_id, struct error *error)
{
    struct rig *rig = NULL;
    if (load(store, board_id, &rig, error))
        return rig;
    rig_free(rig);
    return NULL;
}
