/* The file is written a board at a time, so that only one is in memory. */
#include <stdlib.h>

#include "api/access/enrolment.h"
#include "api/access/names.h"
#include "api/access/quotas.h"
#include "api/access/shared.h"
#include "api/body.h"
#include "api/classroom/transfer.h"
#include "api/dates.h"
#include "api/operations/lab_transfer.h"
#include "api/operations/operations.h"
#include "api/quantities.h"
#include "api/reply.h"
#include "storage/archive.h"
#include "storage/racks.h"
#include "storage/snapshots.h"

/* It leaves room for what an import has around the file. */
#define MAX_EXPORT_SIZE (BODY_MAX_LAB_SIZE - BODY_MAX_JSON_SIZE)

struct roll {
    struct call *call;
    json_t *members;
    bool failed;
};

static void add_member(const struct lab_member *member, void *context)
{
    struct roll *roll = context;
    struct token_hash hash;
    bool has_token = false;
    roll->failed =
        roll->failed || !tokens_hash_of(roll->call->store, member->id, &hash, &has_token, &roll->call->error);
    json_t *document = member_document(member);
    json_object_set_new(document, "token_hash",
                        has_token ? json_hex(hash.bytes, sizeof hash.bytes) : json_null());
    if (json_array_append_new(roll->members, document) != 0)
        roll->failed = !error_out_of_memory(&roll->call->error);
}

static bool write_members(struct call *call, const struct lab *lab)
{
    struct roll roll = {call, json_array()};
    bool listed = members_list(call->store, lab->id, "", -1, add_member, &roll, &call->error) && !roll.failed;
    buffer_append_text(&call->reply.body, ",\"members\":");
    append_json(&call->reply.body, roll.members);
    return listed;
}

static bool add_snapshot(const struct snapshot_summary *snapshot, struct span archive, void *list,
                         struct error *error)
{
    /* clang-format off */
    json_t *document = json_pack("{s:o, s:o, s:I, s:o}",
        "name", json_text(snapshot->name),
        "created", json_date(snapshot->created_ms),
        "cycles", (json_int_t)snapshot->cycles,
        "data", json_hex(archive.data, archive.size));
    /* clang-format on */
    return json_array_append_new(list, document) == 0 || error_out_of_memory(error);
}

/* The id is for the snapshots, which name their chips by it. */
static bool add_chip(struct call *call, const struct rig *rig, json_t *chips)
{
    json_t *shared = json_shared(call, call->store, rig->chip_id);
    if (!shared)
        return false;
    json_t *snapshots = json_array();
    bool is_read = snapshots_read_all(call->store, rig->chip_id, add_snapshot, snapshots, &call->error);
    /* clang-format off */
    json_t *chip = json_pack("{s:I, s:o, s:o, s:o, s:o, s:o, s:o}",
        "id", (json_int_t)rig->chip_id,
        "name", json_text(rig->name),
        "owner", json_text(rig->owner.name),
        "changed", json_date(rig->changed_ms),
        "ttl", json_wall_time(rig->ttl_ms),
        "shared", shared,
        "snapshots", snapshots);
    /* clang-format on */
    return (json_array_append_new(chips, chip) == 0 || error_out_of_memory(&call->error)) && is_read;
}

static bool write_rack(struct call *call, const struct rack *rack)
{
    json_t *chips = json_array();
    bool is_whole = true;
    FOR_EACH_RIG (rig, rack)
        is_whole = is_whole && add_chip(call, rig, chips);
    struct buffer archive = {0};
    archive_encode(rack, ARCHIVE_EXPORT, &archive);
    append_json(&call->reply.body,
                json_pack("{s:o, s:o, s:o}", "owner", json_text(rack->owner.name), "chips", chips, "data",
                          archive.failed ? NULL : json_hex((const uint8_t *)archive.data, archive.size)));
    buffer_free(&archive);
    return is_whole;
}

/* No export leaves a chip out in silence. */
static bool blame_board(struct call *call, int64_t board_id)
{
    struct error ignored;
    struct owner owner = {0};
    char name[NAME_MAX_LENGTH + 1] = "";
    if (call->error.kind == ERROR_DAMAGED &&
        catalog_name_first_chip(call->store, board_id, &owner, name, &ignored))
        error_append(&call->error, " Delete the chip \"%s\" to export the rest.",
                     name_for(call->caller.member_id, &owner, name).text);
    return false;
}

static bool check_size(struct call *call)
{
    return call->reply.body.size <= MAX_EXPORT_SIZE ||
           error_set(
               &call->error, ERROR_CONFLICT, "lab-too-large",
               "The export would be over %zu MiB, which no daemon imports. Delete chips or snapshots, or "
               "move the whole database with mcud backup.",
               MAX_EXPORT_SIZE >> 20);
}

static bool write_boards(struct call *call, const struct lab *lab)
{
    struct board_ids boards = {0};
    bool written = labs_find_boards(call->store, lab->id, &boards, &call->error);
    buffer_append_text(&call->reply.body, ",\"boards\":[");
    for (size_t i = 0; written && i < boards.count; i++) {
        struct rack *rack = racks_load(call->store, boards.ids[i], &call->error);
        buffer_append_text(&call->reply.body, i ? "," : "");
        written = rack ? write_rack(call, rack) && check_size(call) : blame_board(call, boards.ids[i]);
        rack_free(rack);
    }
    buffer_append_byte(&call->reply.body, ']');
    free(boards.ids);
    return written;
}

static bool write_lab(struct call *call)
{
    struct buffer *out = &call->reply.body;
    struct lab lab;
    if (!labs_find_by_id(call->store, call->caller.lab.id, &lab, &call->error))
        return false;
    append_json(out, json_pack("{s:s, s:i, s:o, s:o}", "format", LAB_FORMAT, "version", LAB_FORMAT_VERSION,
                               "name", json_text(lab.name), "quotas", json_quotas(&lab)));
    out->size -= !out->failed; /* reopens the object */
    if (!write_members(call, &lab) || !write_boards(call, &lab))
        return false;
    json_t *assignments = classroom_export(call->store, lab.id, &call->error);
    if (!assignments)
        return false;
    buffer_append_text(out, ",\"assignments\":");
    append_json(out, assignments);
    buffer_append_text(out, "}\n");
    return check_size(call) && reply_written(call, JSON_CONTENT_TYPE);
}

bool labs_export(struct call *call)
{
    if (!store_freeze(call->store, &call->error))
        return false;
    bool written = write_lab(call);
    store_thaw(call->store);
    if (written)
        reply_header(&call->reply, "Content-Disposition", "attachment; filename=\"%s.json\"",
                     call->caller.lab.name);
    return written;
}
