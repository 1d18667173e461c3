#include "storage/catalog.h"

#include <stdlib.h>
#include <string.h>

#include "storage/sql.h"

/* ';' follows ':', so the range holds the labels that start with ?1 and a colon. */
#define LABELLED_CHIPS \
    "(SELECT chip_id FROM labels WHERE label = ?1 OR (label >= ?1 || ':' AND label < ?1 || ';' " \
    "AND key_length = length(CAST(?1 AS BLOB))))"

#define SUMMARIES \
    "SELECT chips.id, chips.name, model, cpu_state, clock_hz, clock_divider, epoch, cycles, ttl_ms, speed " \
    "!= 0, " \
    "boards.name FROM chips JOIN boards ON boards.id = board_id "

struct listing {
    struct store *store;
    void (*visit)(const struct chip_summary *chip, void *context);
    void *context;
};

static bool take_label(sqlite3_stmt *row, void *context, struct error *error UNUSED)
{
    struct labels *labels = context;
    if (labels->count < LABEL_MAX_COUNT) {
        struct label *label = &labels->items[labels->count++];
        sql_copy_text(row, 0, label->text, sizeof label->text);
        size_t key_length = (size_t)sqlite3_column_int(row, 1);
        label->key_length = key_length < strlen(label->text) ? (uint8_t)key_length : 0;
    }
    return true;
}

bool catalog_labels(struct store *store, int64_t chip_id, struct labels *labels, struct error *error)
{
    labels->count = 0;
    return sql_query(store, take_label, labels, error,
                     "SELECT label, key_length FROM labels WHERE chip_id = ? ORDER BY position", "i",
                     chip_id);
}

static bool take_summary(sqlite3_stmt *row, void *context, struct error *error)
{
    const struct listing *listing = context;
    struct chip_summary chip;
    sql_copy_text(row, 1, chip.name, sizeof chip.name);
    sql_copy_text(row, 2, chip.model, sizeof chip.model);
    sql_copy_text(row, 3, chip.state, sizeof chip.state);
    chip.clock_hz = (uint32_t)sqlite3_column_int(row, 4);
    chip.clock_divider = (uint32_t)MAX(sqlite3_column_int(row, 5), 1);
    chip.epoch = sqlite3_column_int64(row, 6);
    chip.cycles = sqlite3_column_int64(row, 7);
    chip.ttl_ms = sqlite3_column_int64(row, 8);
    chip.running = sqlite3_column_int(row, 9);
    sql_copy_text(row, 10, chip.board, sizeof chip.board);
    if (!catalog_labels(listing->store, sqlite3_column_int64(row, 0), &chip.labels, error))
        return false;
    listing->visit(&chip, listing->context);
    return true;
}

bool catalog_list(struct store *store, struct chip_filter filter,
                  void (*visit)(const struct chip_summary *chip, void *context), void *context,
                  struct error *error)
{
    struct listing listing = {store, visit, context};
    const char *text = filter.label ? SUMMARIES "WHERE chips.id IN " LABELLED_CHIPS
                                                " AND chips.name > ?2 ORDER BY chips.name LIMIT ?3"
                                    : SUMMARIES "WHERE chips.name > ?2 ORDER BY chips.name LIMIT ?3";
    return sql_query(store, take_summary, &listing, error, text, "tti", filter.label, filter.after,
                     filter.limit);
}

bool catalog_find_board(struct store *store, const char *chip_name, int64_t *board_id, struct error *error)
{
    *board_id = 0;
    return sql_query(store, sql_take_integer, board_id, error, "SELECT board_id FROM chips WHERE name = ?",
                     "t", chip_name) &&
           (*board_id || error_set(error, ERROR_NOT_FOUND, "chip-not-found",
                                   "There is no chip named \"%.80s\".", chip_name));
}

bool board_ids_add(struct board_ids *boards, int64_t id, struct error *error)
{
    /* The array doubles whenever the count reaches a power of two. */
    if ((boards->count & (boards->count - 1)) == 0) {
        int64_t *ids = realloc(boards->ids, MAX(2 * boards->count, 1) * sizeof *ids);
        if (!ids)
            return error_out_of_memory(error);
        boards->ids = ids;
    }
    boards->ids[boards->count++] = id;
    return true;
}

static bool take_board_id(sqlite3_stmt *row, void *context, struct error *error)
{
    return board_ids_add(context, sqlite3_column_int64(row, 0), error);
}

bool catalog_find_named_board(struct store *store, const char *name, int64_t *board_id, struct error *error)
{
    *board_id = 0;
    return sql_query(store, sql_take_integer, board_id, error, "SELECT id FROM boards WHERE name = ?", "t",
                     name);
}

struct board_listing {
    void (*visit)(const char *board, const char *chip, void *context);
    void *context;
};

static bool take_board_chip(sqlite3_stmt *row, void *context, struct error *error UNUSED)
{
    const struct board_listing *listing = context;
    char board[NAME_MAX_LENGTH + 1];
    char chip[NAME_MAX_LENGTH + 1];
    sql_copy_text(row, 0, board, sizeof board);
    sql_copy_text(row, 1, chip, sizeof chip);
    listing->visit(board, chip, listing->context);
    return true;
}

bool catalog_list_boards(struct store *store, const char *after, int64_t limit,
                         void (*visit)(const char *board, const char *chip, void *context), void *context,
                         struct error *error)
{
    return sql_query(
        store, take_board_chip, &(struct board_listing){visit, context}, error,
        "SELECT page.name, chips.name FROM (SELECT id, name FROM boards WHERE name > ? ORDER BY name "
        "LIMIT ?) AS page JOIN chips ON board_id = page.id ORDER BY page.name, position",
        "ti", after, limit);
}

static bool refuse_chip_on_board(sqlite3_stmt *row, void *context UNUSED, struct error *error)
{
    return error_set(error, ERROR_CONFLICT, "on-a-board",
                     "The chip \"%s\" is on the board \"%s\". Take it off, or delete the board, first.",
                     sqlite3_column_text(row, 0), sqlite3_column_text(row, 1));
}

bool catalog_find_deletable(struct store *store, const char *chip_name, struct board_ids *boards,
                            struct error *error)
{
    int64_t board_id = 0;
    return catalog_find_board(store, chip_name, &board_id, error) &&
           sql_query(store, refuse_chip_on_board, NULL, error,
                     "SELECT ?, name FROM boards WHERE id = ? AND name IS NOT NULL", "ti", chip_name,
                     board_id) &&
           board_ids_add(boards, board_id, error);
}

bool catalog_find_labelled(struct store *store, const char *label, struct board_ids *boards,
                           int64_t *chip_count, struct error *error)
{
    return sql_query(store, refuse_chip_on_board, NULL, error,
                     "SELECT chips.name, boards.name FROM chips JOIN boards ON boards.id = board_id "
                     "WHERE chips.id IN " LABELLED_CHIPS " AND EXISTS (SELECT 1 FROM chips AS other "
                     "WHERE other.board_id = boards.id AND other.id NOT IN " LABELLED_CHIPS ")",
                     "t", label) &&
           sql_query(store, sql_take_integer, chip_count, error,
                     "SELECT count(*) FROM chips WHERE id IN " LABELLED_CHIPS, "t", label) &&
           sql_query(store, take_board_id, boards, error,
                     "SELECT DISTINCT board_id FROM chips WHERE id IN " LABELLED_CHIPS, "t", label);
}

bool catalog_find_expired(struct store *store, int64_t now_ms, struct board_ids *boards, struct error *error)
{
    return sql_query(store, take_board_id, boards, error,
                     "SELECT id FROM boards WHERE expires_ms <= ? ORDER BY expires_ms LIMIT 500", "i",
                     now_ms);
}

bool catalog_take_name_off(struct store *store, int64_t board_id, struct error *error)
{
    return sql_run(store, error, "UPDATE boards SET name = NULL WHERE id = ?", "i", board_id);
}

bool catalog_delete(struct store *store, int64_t board_id, struct error *error)
{
    /* The chips go with their board, unless damage has taken its row. */
    return sql_run(store, error, "DELETE FROM boards WHERE id = ?", "i", board_id) &&
           sql_run(store, error, "DELETE FROM chips WHERE board_id = ?", "i", board_id);
}

bool catalog_recover(struct store *store, struct board_ids *running, struct error *error)
{
    return sql_run(store, error, "BEGIN IMMEDIATE", "") &&
           sql_run(store, error,
                   "UPDATE chips SET epoch = epoch + 1 WHERE board_id IN "
                   "(SELECT id FROM boards WHERE (speed != 0 OR advancing) AND advancing)",
                   "") &&
           sql_run(store, error, "UPDATE boards SET advancing = speed != 0 WHERE speed != 0 OR advancing",
                   "") &&
           sql_run(store, error, "COMMIT", "") &&
           sql_query(store, take_board_id, running, error,
                     "SELECT id FROM boards WHERE speed != 0 OR advancing", "");
}
