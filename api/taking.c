#include "api/taking.h"

#include <stdlib.h>
#include <string.h>

#include "api/routes.h"

static const char *path_name(const struct call *call, const char *key)
{
    return call->route->flags & ROUTE_TAKES_NO_BOARD ? NULL
                                                     : json_string_value(json_object_get(call->path, key));
}

static const json_t *names_in_body(const struct call *call)
{
    return call->route->chip_field ? json_object_get(call->body, call->route->chip_field) : NULL;
}

static bool want(struct call *call, int64_t board_id)
{
    for (size_t i = 0; i < call->wanted.count; i++)
        if (call->wanted.ids[i] == board_id)
            return true;
    return board_ids_add(&call->wanted, board_id, &call->error);
}

/* What is not a name is left for the operation to refuse. */
static bool want_chip(struct call *call, struct store *store, const char *name)
{
    int64_t board_id = 0;
    return !name || (catalog_find_board(store, name, &board_id, &call->error) && want(call, board_id));
}

static bool want_board(struct call *call, struct store *store, const char *name)
{
    int64_t board_id = 0;
    if (!name)
        return true;
    if (!catalog_find_named_board(store, name, &board_id, &call->error))
        return false;
    if (board_id)
        return want(call, board_id);
    return call->route->chip_field || error_set(&call->error, ERROR_NOT_FOUND, "board-not-found",
                                                "There is no board named \"%.80s\".", name);
}

static int compare_ids(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

bool taking_find_boards(struct call *call, struct store *store)
{
    const json_t *names = names_in_body(call);
    call->wanted.count = call->taken_count = 0;
    if (!want_chip(call, store, path_name(call, "chip")) ||
        !want_board(call, store, path_name(call, "board")))
        return false;
    bool found = want_chip(call, store, json_string_value(names));
    for (size_t i = 0; found && json_array_size(names) <= BOARD_MAX_MEMBERS && i < json_array_size(names);
         i++)
        found = want_chip(call, store, json_string_value(json_array_get(names, i)));
    if (!found)
        return error_in_field(&call->error, call->route->chip_field);
    if (call->wanted.count > 1)
        qsort(call->wanted.ids, call->wanted.count, sizeof *call->wanted.ids, compare_ids);
    return true;
}

struct rig *taken_chip(const struct call *call, const char *name)
{
    for (size_t i = 0; i < call->taken_count; i++)
        FOR_EACH_RIG (rig, call->taken[i])
            if (strcmp(rig->name, name) == 0)
                return rig;
    return NULL;
}

bool taking_find_chip(struct call *call)
{
    const char *board = path_name(call, "board");
    const char *chip = path_name(call, "chip");
    for (size_t i = 0; board && i < call->taken_count; i++)
        if (strcmp(call->taken[i]->name, board) == 0)
            call->rig = call->taken[i]->rigs[0];
    if (!board && !chip)
        chip = json_string_value(names_in_body(call));
    if (!chip)
        return true;
    /* It may have been renamed while this request waited for it. */
    call->rig = taken_chip(call, chip);
    return call->rig || error_set(&call->error, ERROR_NOT_FOUND, "chip-not-found",
                                  "There is no chip named \"%.80s\".", chip);
}
