#include "api/classroom/roster_match.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SHORTEST_REAL_NUMBER 5

struct known {
    struct lab_member member;
    unsigned line; /* of the row that is theirs, or 0 */
};

struct matching {
    struct known *known;
    size_t count;
    struct error *error;
};

static void remember(const struct lab_member *member, void *list)
{
    buffer_append(list, &(struct known){*member}, sizeof(struct known));
}

static bool share(const char *a, const char *b)
{
    return *a && strcasecmp(a, b) == 0;
}

static bool differ(const char *a, const char *b)
{
    return *a && *b && strcasecmp(a, b) != 0;
}

static bool are_told_apart(const struct roster_row *row, const struct lab_member *member)
{
    return differ(row->email, member->email) || differ(row->number, member->student_number);
}

/* Systems number people differently, so an address counts whatever the number. */
static bool has_address(const struct roster_row *row, const struct lab_member *member)
{
    return share(row->email, member->email);
}

static bool has_number(const struct roster_row *row, const struct lab_member *member)
{
    return share(row->number, member->student_number);
}

/* A member who was added with no more than a name is known by that. */
static bool has_login(const struct roster_row *row, const struct lab_member *member)
{
    return share(row->name, member->name) && !are_told_apart(row, member) &&
           (*row->login || !differ(row->display_name, member->display_name));
}

static bool has_real_name(const struct roster_row *row, const struct lab_member *member)
{
    return share(row->display_name, member->display_name) && !are_told_apart(row, member);
}

/* A short number may only count the rows of one list. */
static bool is_someone_else(const struct roster_row *row, const struct lab_member *member)
{
    return differ(row->display_name, member->display_name) && !share(row->name, member->name) &&
           (differ(row->email, member->email) || strlen(row->number) < SHORTEST_REAL_NUMBER);
}

typedef bool likeness(const struct roster_row *row, const struct lab_member *member);

static bool match_row(struct matching *matching, const struct roster_row *row, likeness *is_like,
                      struct lab_member *member)
{
    bool identifies = is_like == has_address || is_like == has_number;
    struct known *found = NULL;
    for (struct known *known = matching->known; known < matching->known + matching->count; known++) {
        if ((known->line && !identifies) || !is_like(row, &known->member))
            continue;
        if (found)
            return roster_refuse(row->line, matching->error, "ambiguous-row",
                                 "could be either of the members \"%s\" and \"%s\".", found->member.name,
                                 known->member.name);
        found = known;
    }
    if (!found)
        return true;
    if (found->line)
        return roster_refuse(row->line, matching->error, "ambiguous-row",
                             "and line %u could both be the member \"%s\".", found->line, found->member.name);
    if (is_like == has_number && is_someone_else(row, &found->member))
        return roster_refuse(row->line, matching->error, "ambiguous-row",
                             "has the student number \"%s\", which the member \"%s\" has under another name.",
                             row->number, found->member.name);
    found->line = row->line;
    *member = found->member;
    return true;
}

/* The surer signs go first for all rows, so that a namesake cannot take another's place. */
static bool match_rows(struct matching *matching, const struct roster *roster, struct lab_member *members)
{
    static likeness *const signs[] = {has_address, has_number, has_login, has_real_name};
    for (size_t sign = 0; sign < COUNT_OF(signs); sign++)
        for (size_t i = 0; i < roster->count; i++)
            if (!roster->rows[i].skipped && !members[i].id &&
                !match_row(matching, &roster->rows[i], signs[sign], &members[i]))
                return false;
    return true;
}

static void fill_in(char *field, size_t size, const char *text)
{
    if (!*field)
        snprintf(field, size, "%s", text);
}

static bool give_name(struct lab_member *member, const char *wanted, json_t *taken)
{
    snprintf(member->name, sizeof member->name, "%s", wanted);
    for (unsigned short number = 2; json_object_get(taken, member->name); number++)
        snprintf(member->name, sizeof member->name, "%.*s-%u", PLAIN_NAME_SIZE - 1, wanted, number);
    return json_object_set_new(taken, member->name, json_true()) == 0;
}

static bool complete(const struct matching *matching, int64_t lab_id, const struct roster *roster,
                     struct lab_member *members)
{
    json_t *taken = json_pack("{s:b}", "admin", true);
    bool has_memory = taken;
    for (size_t i = 0; i < matching->count; i++)
        has_memory &= json_object_set_new(taken, matching->known[i].member.name, json_true()) == 0;
    for (size_t i = 0; i < roster->count; i++) {
        const struct roster_row *row = &roster->rows[i];
        struct lab_member *member = &members[i];
        if (row->skipped)
            continue;
        if (!member->id) {
            *member = (struct lab_member){.lab_id = lab_id, .role = ROLE_STUDENT};
            has_memory &= give_name(member, row->name, taken);
        }
        fill_in(member->display_name, sizeof member->display_name, row->display_name);
        fill_in(member->email, sizeof member->email, row->email);
        fill_in(member->student_number, sizeof member->student_number, row->number);
    }
    json_decref(taken);
    return has_memory || error_out_of_memory(matching->error);
}

bool roster_match(struct store *store, int64_t lab_id, const struct roster *roster,
                  struct lab_member *members, struct error *error)
{
    struct buffer known = {0};
    buffer_append(&known, "", 0);
    bool matched = members_list(store, lab_id, "", -1, remember, &known, error) &&
                   (!known.failed || error_out_of_memory(error));
    struct matching matching = {(struct known *)known.data, known.size / sizeof(struct known), error};
    matched =
        matched && match_rows(&matching, roster, members) && complete(&matching, lab_id, roster, members);
    buffer_free(&known);
    return matched;
}
