#include "storage/known_names.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/hash.h"

#define PLACES 2048

struct known_names {
    struct known_name {
        uint64_t era;
        int64_t lab_id;
        struct whereabouts found;
        char owner[NAME_MAX_LENGTH + 1], name[NAME_MAX_LENGTH + 1];
    } places[PLACES];
};

/* Odd while a change is being committed. An answer bears the era from before it was asked for, so one that a
 * commit overtakes is never used. */
static atomic_uint_fast64_t present_era = 2;

void known_names_begin_change(void)
{
    atomic_fetch_add(&present_era, 1);
}

void known_names_end_change(void)
{
    atomic_fetch_add(&present_era, 1);
}

struct whereabouts *known_names_place(struct known_names **known, struct owned_name name)
{
    uint64_t era = atomic_load(&present_era);
    size_t owner_size = strlen(name.owner) + 1;
    size_t name_size = strlen(name.name) + 1;
    if (era % 2 || MAX(owner_size, name_size) > NAME_MAX_LENGTH + 1 ||
        (!*known && !(*known = calloc(1, sizeof **known))))
        return NULL;
    uint64_t hash =
        hash_add(hash_add(HASH_START + (uint64_t)name.lab_id, name.owner, owner_size), name.name, name_size);
    struct known_name *place = &(*known)->places[(hash ^ hash >> 32) % PLACES];
    if (place->era != era || place->lab_id != name.lab_id || strcmp(place->name, name.name) != 0 ||
        strcmp(place->owner, name.owner) != 0) {
        *place = (struct known_name){era, name.lab_id};
        memcpy(place->owner, name.owner, owner_size);
        memcpy(place->name, name.name, name_size);
    }
    return &place->found;
}
