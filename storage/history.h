/* What a board can be rewound through: a checkpoint after every change from outside, and one every so often
 * while it runs. Any point between two is reached by running on from the earlier.
 *
 * Checkpoints never change and lists only grow at the front, so a draft shares its rack's at no cost. */
#pragma once

#include "core/board/board.h"

/* A history reaches back at least to whichever of these comes first. */
#define HISTORY_CYCLES 10000000
#define HISTORY_CHANGES 1000

struct rack;

struct shared_bytes {
    unsigned references;
    size_t size;
    uint8_t data[];
};

struct checkpoint {
    unsigned references;
    bool is_change;
    struct instant before, at; /* they differ for a change that takes time, such as a reset */
    size_t size;               /* with all but its ROMs */
    struct shared_bytes *state, *roms;
    struct shared_bytes *effects; /* a change's own edges and serial bytes, for when it is repeated */
    uint64_t edges[];             /* each chip's count */
};

struct history_entry {
    unsigned references;
    struct checkpoint *checkpoint;
    struct history_entry *next;
};

struct history {
    struct history_entry *past;   /* the latest first */
    struct history_entry *future; /* changes that were rewound, and will happen again; the soonest first */
    size_t added_since_trim, kept_by_trim;
    size_t size; /* in bytes; what has been dropped counts until the next weighing */
};

void history_share(struct history *history);
void history_clear(struct history *history);
void history_weigh(struct history *history);

/* These two lose the history, rather than fail, if memory runs out. */
/* Takes a checkpoint if there is none yet, or none recent. */
void history_note_time(struct rack *rack);
/* On a draft that has been changed from outside since `before`. The old future will not happen.
 * The draft may not be changed further. */
void history_note_change(struct rack *draft, struct instant before);
/* Lets go of what is older than promised. Drafts may not be about. */
void history_trim(struct rack *rack);

/* Puts the board into a checkpoint's state. */
bool history_load(struct rack *rack, const struct checkpoint *checkpoint, struct error *error);
/* Makes the latest checkpoint part of the future, or drops it if it is no change. */
bool history_take_back(struct history *history, struct error *error);
/* When the next change of the old future is due, or NULL. */
const struct instant *history_next_change(const struct history *history);
/* Makes those changes again whose time has come. */
void history_repeat_changes(struct rack *rack);

void history_encode(const struct rack *rack, struct buffer *out);
bool history_decode(struct rack *rack, struct span record, struct error *error);

/* For history.c and history_state.c. Each gives NULL or false if memory runs out. */
struct shared_bytes *shared_bytes_make(struct span bytes);
void shared_bytes_release(struct shared_bytes *bytes);
struct checkpoint *checkpoint_create(size_t chip_count);
/* Once it has been filled in. */
void checkpoint_weigh(struct checkpoint *checkpoint);
void checkpoint_release(struct checkpoint *checkpoint);
/* Takes over one reference to the checkpoint, even when it fails. */
bool history_push(struct history_entry **list, struct checkpoint *checkpoint);

static inline struct span span_of_shared(const struct shared_bytes *bytes)
{
    return bytes ? (struct span){bytes->data, bytes->size} : (struct span){0};
}
