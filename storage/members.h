/* The people of a lab. One who has been revoked keeps their row, and so their chips and grades. */
#pragma once

#include "storage/rig.h"
#include "storage/store.h"

#define DISPLAY_NAME_MAX_LENGTH 255 /* these three are in bytes of UTF-8 */
#define EMAIL_MAX_LENGTH 254
#define STUDENT_NUMBER_MAX_LENGTH 63

/* Each may do all that those before it may. These numbers are stored. */
enum role {
    ROLE_UNSTATED, /* a route that has it is refused to everyone */
    ROLE_ANYONE,   /* with no token at all */
    ROLE_TESTER,   /* the token of a test farm */
    ROLE_VIEWER,
    ROLE_STUDENT,
    ROLE_INSTRUCTOR,
    ROLE_ADMIN,
};

static inline enum role role_of_stored(int number)
{
    return number >= ROLE_VIEWER && number <= ROLE_ADMIN ? (enum role)number : ROLE_UNSTATED;
}

/* Each lab has this member, whom admins act as. */
#define ADMIN_NAME "admin"

struct lab_member {
    int64_t id, lab_id;
    enum role role;
    char name[NAME_MAX_LENGTH + 1];
    char display_name[DISPLAY_NAME_MAX_LENGTH + 1],
        email[EMAIL_MAX_LENGTH + 1]; /* these three may be empty */
    char student_number[STUDENT_NUMBER_MAX_LENGTH + 1];
    bool revoked;
    int64_t signed_in_ms; /* when they last signed in to the page, or 0 */
};

/* `member->id` is 0 if there is none. It finds the lab's "admin" too. */
bool members_find(struct store *store, int64_t lab_id, const char *name, struct lab_member *member,
                  struct error *error);
/* In order of name, after `after`, without the lab's "admin". A limit of -1 is none. */
bool members_list(struct store *store, int64_t lab_id, const char *after, int64_t limit,
                  void (*visit)(const struct lab_member *member, void *context), void *context,
                  struct error *error);
/* Sets its id. ERROR_CONFLICT if the name is taken. */
bool members_add(struct store *store, struct lab_member *member, struct error *error);
/* All but the name, which never changes. */
bool members_update(struct store *store, const struct lab_member *member, struct error *error);
