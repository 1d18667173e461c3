/* Finding, listing and deleting chips without loading them. */
#pragma once

#include "storage/rack.h"
#include "storage/store.h"

struct board_ids {
    int64_t *ids; /* the caller frees it */
    size_t count;
};

bool board_ids_add(struct board_ids *boards, int64_t id, struct error *error);

/* As of the chip's last save. */
struct chip_summary {
    char name[NAME_MAX_LENGTH + 1], board[NAME_MAX_LENGTH + 1], model[32], state[16];
    uint32_t clock_hz, clock_divider;
    int64_t epoch, cycles, ttl_ms;
    bool running;
    struct labels labels;
};

/* `label` may be NULL. It matches a whole label, or the key of one that has a value. */
struct chip_filter {
    const char *label;
    const char *after; /* a name */
    int64_t limit;
};

bool catalog_list(struct store *store, struct chip_filter filter,
                  void (*visit)(const struct chip_summary *chip, void *context), void *context,
                  struct error *error);
bool catalog_labels(struct store *store, int64_t chip_id, struct labels *labels, struct error *error);

/* ERROR_NOT_FOUND if there is no such chip. */
bool catalog_find_board(struct store *store, const char *chip_name, int64_t *board_id, struct error *error);
/* `*board_id` is 0 if there is no such board. */
bool catalog_find_named_board(struct store *store, const char *name, int64_t *board_id, struct error *error);
/* Visits each chip of each named board, in order. */
bool catalog_list_boards(struct store *store, const char *after, int64_t limit,
                         void (*visit)(const char *board, const char *chip, void *context), void *context,
                         struct error *error);

/* The boards that go when these chips are deleted. ERROR_CONFLICT for a chip on a named board, unless the
 * label is on all of that board's chips. */
bool catalog_find_deletable(struct store *store, const char *chip_name, struct board_ids *boards,
                            struct error *error);
bool catalog_find_labelled(struct store *store, const char *label, struct board_ids *boards,
                           int64_t *chip_count, struct error *error);
/* Some of the boards whose lease, as last saved, has run out. */
bool catalog_find_expired(struct store *store, int64_t now_ms, struct board_ids *boards, struct error *error);
bool catalog_take_name_off(struct store *store, int64_t board_id, struct error *error);
bool catalog_delete(struct store *store, int64_t board_id, struct error *error);

/* At start-up: gives a new epoch to each board that a crash set back, and finds those that were running. */
bool catalog_recover(struct store *store, struct board_ids *running, struct error *error);
