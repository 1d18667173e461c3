/* A rig is a board with all that the service keeps about it: what gets loaded, changed and saved as one. */
#pragma once

#include "core/board/run.h"
#include "storage/source.h"

#define NAME_MAX_LENGTH 63
#define LABEL_MAX_LENGTH 127
#define LABEL_MAX_COUNT 16

#define SPEED_MAX (-1.0)

struct labels {
    size_t count;
    struct label {
        char text[LABEL_MAX_LENGTH + 1];
        uint8_t key_length; /* of one that was given as a key and a value and is "key:value" here; else 0 */
    } items[LABEL_MAX_COUNT];
};

/* The parts that are saved only when they have changed. */
enum { RIG_NAME = 1, RIG_LABELS = 2, RIG_SOURCE = 4, RIG_EXPIRY = 8, RIG_ALL_PARTS = 15 };

struct rig {
    int64_t board_id, chip_id; /* 0 until it is first saved */
    char name[NAME_MAX_LENGTH + 1];
    struct labels labels;
    int64_t ttl_ms, expires_ms;
    struct source *source; /* or NULL */

    struct member *member;
    struct trace trace;
    struct serial_log serial_log;
    uint64_t epoch;
    double speed; /* times real time in the background; 0 when paused, or SPEED_MAX */
    bool has_job; /* a request is running it */
    cycle_t run_began;
    struct stop {
        enum stop_reason reason;
        cycle_t elapsed;
    } stop;

    /* Not stored */
    uint64_t version;        /* grows with every change, so that observers know when to look */
    cycle_t forgiven_cycles; /* how far pacing has given up on catching up */
    unsigned unsaved_parts;
    uint32_t saved_memory_revision;
};

/* A rig around a new board, which it takes over even when it fails. */
struct rig *rig_create(struct member *member, struct error *error);
void rig_free(struct rig *rig);

/* A copy to make a change on. Its trace and its serial log hold only what the change adds. */
struct rig *rig_draft(const struct rig *rig, struct error *error);
/* Makes the draft's change the rig's, and frees the draft. */
void rig_publish(struct rig *rig, struct rig *draft);
/* A copy that is a chip of its own: not yet saved, and paused. */
struct rig *rig_duplicate(const struct rig *rig, struct error *error);

/* Starts a new epoch with member_restart(). */
bool rig_restart(struct rig *rig, const struct chip_config *config, struct error *error);
void rig_set_source(struct rig *rig, struct source *source);
/* Notes why the current run ended. */
void rig_stop(struct rig *rig, enum stop_reason reason);
/* Renews the lease of a chip that has a ttl. */
void rig_touch(struct rig *rig, int64_t now_ms);
void rig_mark_saved(struct rig *rig);
