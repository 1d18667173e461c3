#include <string.h>

#include "api/chip_document.h"
#include "api/labels.h"
#include "api/operations/chip_settings.h"
#include "api/operations/operations.h"
#include "api/quantities.h"
#include "api/reply.h"

#define DEFAULT_PAGE_SIZE 100
#define MAX_PAGE_SIZE 1000

struct page {
    json_t *chips;
    int64_t room;
    char last[NAME_MAX_LENGTH + 1];
    bool has_more;
};

static void add_to_page(const struct chip_summary *chip, void *context)
{
    struct page *page = context;
    page->has_more = page->room-- == 0;
    if (page->has_more)
        return;
    memcpy(page->last, chip->name, sizeof page->last);
    /* clang-format off */
    json_array_append_new(page->chips, json_pack("{s:o, s:o, s:I, s:o, s:I, s:I, s:b, s:o, s:o, s:o}",
        "name", json_text(chip->name),
        "model", json_text(chip->model),
        "clock_hz", (json_int_t)chip->clock_hz,
        "cycle_hz", json_quantity((double)chip->clock_hz / chip->clock_divider),
        "epoch", (json_int_t)chip->epoch,
        "cycles", (json_int_t)chip->cycles,
        "running", chip->running,
        "state", json_text(chip->state),
        "labels", json_labels(&chip->labels),
        "ttl", json_wall_time(chip->ttl_ms)));
    /* clang-format on */
}

bool chips_list(struct call *call)
{
    struct input query = input_query(call);
    struct chip_filter filter = {.after = ""};
    struct page page = {.room = DEFAULT_PAGE_SIZE};
    if (!input_text(query, "label", &filter.label) || !input_text(query, "after", &filter.after) ||
        !input_integer(query, "limit", 1, MAX_PAGE_SIZE, &page.room))
        return false;
    filter.limit = page.room + 1;
    page.chips = json_array();
    if (!catalog_list(call->store, filter, add_to_page, &page, &call->error)) {
        json_decref(page.chips);
        return false;
    }
    return reply_json(
        call, 200, json_pack("{s:o, s:s?}", "chips", page.chips, "next", page.has_more ? page.last : NULL));
}

bool chips_get(struct call *call)
{
    return reply_chip(call, NULL);
}

bool chips_patch(struct call *call)
{
    return apply_chip_settings(call) && reply_chip_settings(call);
}

static bool delete_found(struct call *call, struct store *store)
{
    for (size_t i = 0; i < call->deleted.count; i++)
        if (!catalog_delete(store, call->deleted.ids[i], &call->error))
            return false;
    return true;
}

bool chips_delete(struct call *call)
{
    call->write = delete_found;
    call->reply.status = 204;
    return board_ids_add(&call->deleted, call->board_id, &call->error);
}

/* The chips are looked up in the transaction that deletes them, so that the count is true. */
static bool delete_labelled(struct call *call, struct store *store)
{
    const char *label = json_string_value(json_object_get(call->query, "label"));
    return catalog_find_labelled(store, label, &call->deleted, &call->error) && delete_found(call, store) &&
           reply_json(call, 200, json_pack("{s:I}", "deleted", (json_int_t)call->deleted.count));
}

bool chips_delete_labelled(struct call *call)
{
    call->write = delete_labelled;
    return input_require(input_query(call), "label");
}
