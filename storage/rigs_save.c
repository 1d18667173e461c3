#include "core/board/state.h"
#include "storage/rigs.h"
#include "storage/sql.h"

static struct span span_of(const struct buffer *buffer)
{
    return (struct span){(const uint8_t *)buffer->data, buffer->size};
}

static bool check_name_is_free(struct store *store, const struct rig *rig, struct error *error)
{
    int64_t holder = rig->chip_id;
    if (!sql_query(store, sql_take_integer, &holder, error, "SELECT id FROM chips WHERE name = ?", "t",
                   rig->name))
        return false;
    if (holder == rig->chip_id)
        return true;
    error_set(error, ERROR_CONFLICT, "name-taken", "There is already a chip named \"%s\".", rig->name);
    return error_in_field(error, "name");
}

/* The rows are added empty, and then filled in as for any other rig. */
static bool add_rows(struct store *store, struct rig *rig, struct error *error)
{
    if (!sql_run(store, error, "INSERT INTO boards VALUES (NULL, 0, 0, 0, 0, 0, 0, 0, x'')", ""))
        return false;
    rig->board_id = sqlite3_last_insert_rowid(store->database);
    if (!sql_run(store, error, "INSERT INTO chips VALUES (NULL, ?, ?, 0, NULL, ?, 0, 0, 0, '')", "itt",
                 rig->board_id, rig->name, rig->member->chip->model->name))
        return false;
    rig->chip_id = sqlite3_last_insert_rowid(store->database);
    return sql_run(store, error, "INSERT INTO memories VALUES (?, x'', NULL, x'', x'')", "i", rig->chip_id);
}

static bool save_board(struct store *store, const struct rig *rig, bool advancing, struct error *error)
{
    struct buffer state = {0};
    member_encode(rig->member, &state);
    bool saved =
        state.failed
            ? error_out_of_memory(error)
            : sql_run(store, error,
                      "UPDATE boards SET epoch = ?, edges = ?, speed = ?, advancing = ?, run_began = ?, "
                      "stop_reason = ?, stop_elapsed = ?, state = ? WHERE id = ?",
                      "iidiiiibi", (int64_t)rig->epoch, (int64_t)rig->trace.end, rig->speed,
                      (int64_t)advancing, (int64_t)rig->run_began, (int64_t)rig->stop.reason,
                      (int64_t)rig->stop.elapsed, span_of(&state), rig->board_id);
    buffer_free(&state);
    if (saved && sqlite3_changes(store->database) == 0)
        return error_set(error, ERROR_NOT_FOUND, "chip-not-found", "The chip \"%s\" has been deleted.",
                         rig->name);
    return saved;
}

static bool save_chip(struct store *store, const struct rig *rig, struct error *error)
{
    const struct chip *chip = rig->member->chip;
    if (rig->unsaved_parts & (RIG_NAME | RIG_EXPIRY) &&
        !sql_run(store, error,
                 "UPDATE chips SET name = ?, ttl_ms = ?, expires_ms = nullif(?, 0) WHERE id = ?", "tiii",
                 rig->name, rig->ttl_ms, rig->ttl_ms ? rig->expires_ms : 0, rig->chip_id))
        return false;
    return sql_run(store, error,
                   "UPDATE chips SET clock_hz = ?, clock_divider = ?, cycles = ?, cpu_state = ? WHERE id = ?",
                   "iiiti", (int64_t)chip->config.clock_hz, (int64_t)chip_clock_divider(chip),
                   (int64_t)chip->cycles, cpu_state_name(chip->cpu.state), rig->chip_id);
}

static bool save_memories(struct store *store, const struct rig *rig, bool is_new, struct error *error)
{
    struct memories memories = memory_export(rig->member->chip);
    if ((is_new || rig->member->chip->memory.revision != rig->saved_memory_revision) &&
        !sql_run(store, error,
                 "UPDATE memories SET eprom = ?, mor = nullif(?, -1), external_rom = ? WHERE chip_id = ?",
                 "bibi", memories.permanent, (int64_t)memories.mor, memories.external_rom, rig->chip_id))
        return false;
    return !memories.standby.size ||
           sql_run(store, error,
                   "UPDATE memories SET standby_ram = ?1 WHERE chip_id = ?2 AND standby_ram != ?1", "bi",
                   memories.standby, rig->chip_id);
}

static bool save_labels(struct store *store, const struct rig *rig, struct error *error)
{
    bool saved = sql_run(store, error, "DELETE FROM labels WHERE chip_id = ?", "i", rig->chip_id);
    for (size_t i = 0; saved && i < rig->labels.count; i++)
        saved = sql_run(store, error, "INSERT INTO labels VALUES (?, ?, ?, ?)", "iiti", rig->chip_id,
                        (int64_t)i, rig->labels.items[i].text, (int64_t)rig->labels.items[i].key_length);
    return saved;
}

static bool save_source(struct store *store, const struct rig *rig, struct error *error)
{
    const struct source *source = rig->source;
    bool saved = sql_run(store, error, "DELETE FROM sources WHERE chip_id = ?", "i", rig->chip_id);
    for (size_t i = 0; saved && source && i < source->file_count; i++)
        saved = sql_run(store, error, "INSERT INTO sources VALUES (?, ?, ?, ?, ?)", "iittb", rig->chip_id,
                        (int64_t)i, asm_dialect_name(source->dialect), source->files[i].name,
                        (struct span){source->files[i].data, source->files[i].size});
    return saved;
}

/* Takes the buffer. */
static bool save_recording(struct store *store, const struct rig *rig, const char *kind,
                           struct buffer *content, struct error *error)
{
    bool saved = content->failed
                     ? error_out_of_memory(error)
                     : sql_run(store, error, "REPLACE INTO recordings VALUES (?, ?, ?, ?)", "itib",
                               rig->board_id, kind, (int64_t)rig->epoch, span_of(content));
    buffer_free(content);
    return saved;
}

static bool save_recordings(struct store *store, const struct rig *rig, struct error *error)
{
    struct buffer content = {0};
    trace_encode(&rig->trace, &content);
    if (!save_recording(store, rig, "trace", &content, error))
        return false;
    if (!rig->serial_log.bytes.size)
        return true;
    serial_log_encode(&rig->serial_log, &content);
    return save_recording(store, rig, "serial", &content, error);
}

static bool save(struct store *store, struct rig *rig, bool leaving_memory, struct error *error)
{
    bool is_new = rig->board_id == 0;
    bool advancing = !leaving_memory && (rig->speed != 0 || rig->has_job);
    return (!(rig->unsaved_parts & RIG_NAME) || check_name_is_free(store, rig, error)) &&
           (!is_new || add_rows(store, rig, error)) && save_board(store, rig, advancing, error) &&
           save_chip(store, rig, error) && save_memories(store, rig, is_new, error) &&
           (!(rig->unsaved_parts & RIG_LABELS) || save_labels(store, rig, error)) &&
           (!(rig->unsaved_parts & RIG_SOURCE) || save_source(store, rig, error)) &&
           (!(leaving_memory || is_new) || save_recordings(store, rig, error));
}

bool rigs_save(struct store *store, struct rig *rig, struct error *error)
{
    return save(store, rig, false, error);
}

bool rigs_put_away(struct store *store, struct rig *rig, struct error *error)
{
    return save(store, rig, true, error);
}
