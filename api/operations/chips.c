#include "api/board_making.h"
#include "api/chip_document.h"
#include "api/labels.h"
#include "api/operations/chip_settings.h"
#include "api/operations/operations.h"
#include "api/quantities.h"
#include "api/reply.h"

static void add_to_page(const struct chip_summary *chip, void *chips)
{
    /* clang-format off */
    json_array_append_new(chips, json_pack("{s:o, s:o, s:I, s:o, s:I, s:I, s:b, s:o, s:o, s:o, s:s*}",
        "name", json_text(chip->name),
        "model", json_text(chip->model),
        "clock_hz", (json_int_t)chip->clock_hz,
        "cycle_hz", json_quantity((double)chip->clock_hz / chip->clock_divider),
        "epoch", (json_int_t)chip->epoch,
        "cycles", (json_int_t)chip->cycles,
        "running", chip->running,
        "state", json_text(chip->state),
        "labels", json_labels(&chip->labels),
        "ttl", json_wall_time(chip->ttl_ms),
        "board", *chip->board ? chip->board : NULL));
    /* clang-format on */
}

bool chips_list(struct call *call)
{
    const char *label = NULL;
    struct page page;
    if (!input_text(input_query(call), "label", &label) || !input_page(input_query(call), &page))
        return false;
    json_t *chips = json_array();
    if (!catalog_list(call->store, (struct chip_filter){label, page.after, page.limit + 1}, add_to_page,
                      chips, &call->error)) {
        json_decref(chips);
        return false;
    }
    return reply_page(call, "chips", chips, (size_t)page.limit);
}

bool chips_get(struct call *call)
{
    return reply_chip(call, NULL);
}

bool chips_patch(struct call *call)
{
    return apply_chip_settings(call) && reply_chip_settings(call);
}

/* Chips are looked up in the transaction that deletes them, so that none is put on a board in between. */
static bool delete_named(struct call *call, struct store *store)
{
    const char *name = json_string_value(json_object_get(call->path, "chip"));
    return catalog_find_deletable(store, name, &call->deleted, &call->error) && delete_boards(call, store);
}

bool chips_delete(struct call *call)
{
    call->write = delete_named;
    call->reply.status = 204;
    return true;
}

static bool delete_labelled(struct call *call, struct store *store)
{
    const char *label = json_string_value(json_object_get(call->query, "label"));
    int64_t count = 0;
    return catalog_find_labelled(store, label, &call->deleted, &count, &call->error) &&
           delete_boards(call, store) &&
           reply_json(call, 200, json_pack("{s:I}", "deleted", (json_int_t)count));
}

bool chips_delete_labelled(struct call *call)
{
    call->write = delete_labelled;
    return input_require(input_query(call), "label");
}
