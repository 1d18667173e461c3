#include "storage/rig.h"

#include <stdlib.h>

static void start_recordings(struct rig *rig)
{
    const struct chip *chip = rig->member->chip;
    trace_start(&rig->trace, chip->pins.levels, chip->model->signal_count, 0, 0);
    serial_log_start(&rig->serial_log, rig->member->serial.output_count);
}

struct rig *rig_create(struct member *member, struct error *error)
{
    if (!member)
        return NULL;
    struct rig *rig = malloc(sizeof *rig);
    if (!rig) {
        member_free(member);
        error_out_of_memory(error);
        return NULL;
    }
    *rig = (struct rig){.member = member, .epoch = 1, .unsaved_parts = RIG_ALL_PARTS};
    member->trace = &rig->trace;
    member->serial_log = &rig->serial_log;
    start_recordings(rig);
    return rig;
}

static void free_parts(struct rig *rig)
{
    source_release(rig->source);
    member_free(rig->member);
    trace_free(&rig->trace);
    serial_log_free(&rig->serial_log);
}

void rig_free(struct rig *rig)
{
    if (rig)
        free_parts(rig);
    free(rig);
}

struct rig *rig_draft(const struct rig *rig, struct error *error)
{
    struct rig *draft = rig_create(member_clone(rig->member, error), error);
    if (!draft)
        return NULL;
    struct member *member = draft->member;
    *draft = *rig;
    draft->member = member;
    draft->source = source_share(rig->source);
    draft->serial_log = (struct serial_log){serial_log_end(&rig->serial_log)};
    draft->trace = (struct trace){0};
    trace_start(&draft->trace, rig->trace.levels, TRACE_MAX_SIGNALS, rig->trace.end, rig->trace.last_cycle);
    return draft;
}

void rig_publish(struct rig *rig, struct rig *draft)
{
    if (draft->epoch == rig->epoch) {
        struct trace added = draft->trace;
        trace_extend(&rig->trace, &added);
        draft->trace = rig->trace;
        rig->trace = added;
        struct serial_log sent = draft->serial_log;
        serial_log_extend(&rig->serial_log, &sent);
        draft->serial_log = rig->serial_log;
        rig->serial_log = sent;
    }
    free_parts(rig);
    *rig = *draft;
    rig->member->trace = &rig->trace;
    rig->member->serial_log = &rig->serial_log;
    rig->version++;
    free(draft);
}

struct rig *rig_duplicate(const struct rig *rig, struct error *error)
{
    struct rig *copy = rig_draft(rig, error);
    if (!copy)
        return NULL;
    copy->board_id = copy->chip_id = 0;
    copy->speed = 0;
    copy->has_job = false;
    copy->forgiven_cycles = 0;
    copy->unsaved_parts = RIG_ALL_PARTS;
    struct trace_reader oldest;
    trace_seek(&oldest, &rig->trace, 0, 0);
    trace_start(&copy->trace, oldest.levels, TRACE_MAX_SIGNALS, rig->trace.first, rig->trace.known_since);
    trace_extend(&copy->trace, &rig->trace);
    serial_log_start(&copy->serial_log, rig->serial_log.first);
    serial_log_extend(&copy->serial_log, &rig->serial_log);
    return copy;
}

bool rig_restart(struct rig *rig, const struct chip_config *config, struct error *error)
{
    struct chip_config kept = *config; /* it may be the old chip's own */
    if (!member_restart(rig->member, &kept, error))
        return false;
    start_recordings(rig);
    rig->epoch++;
    rig->run_began = rig->forgiven_cycles = 0;
    rig->stop = (struct stop){STOP_NONE};
    return true;
}

void rig_set_source(struct rig *rig, struct source *source)
{
    source_share(source);
    source_release(rig->source);
    rig->source = source;
    rig->unsaved_parts |= RIG_SOURCE;
}

void rig_stop(struct rig *rig, enum stop_reason reason)
{
    rig->stop = (struct stop){reason, rig->member->chip->cycles - rig->run_began};
}

void rig_touch(struct rig *rig, int64_t now_ms)
{
    if (!rig->ttl_ms)
        return;
    rig->expires_ms = now_ms + rig->ttl_ms;
    rig->unsaved_parts |= RIG_EXPIRY;
}

void rig_mark_saved(struct rig *rig)
{
    rig->unsaved_parts = 0;
    rig->saved_memory_revision = rig->member->chip->memory.revision;
}
