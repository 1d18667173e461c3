#include "api/scenarios/node.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct node *node_scalar(struct arena_block **arena, const char *text, size_t length, unsigned line)
{
    struct node *node = arena_allocate(arena, sizeof *node);
    const char *copy = node ? arena_copy(arena, length ? text : "", length) : NULL;
    if (!copy)
        return NULL;
    *node =
        (struct node){NODE_SCALAR, line, false, copy, length, .weight = 1 + length / NODE_BYTES_PER_VALUE};
    return node;
}

struct node *node_collection(struct arena_block **arena, enum node_kind kind, const struct node *const *items,
                             size_t count, unsigned line)
{
    struct node *node = arena_allocate(arena, sizeof *node + count * sizeof(struct node *));
    if (!node)
        return NULL;
    *node =
        (struct node){kind, line, .text = "", .items = (void *)(node + 1), count, .weight = 1, .height = 1};
    for (size_t i = 0; i < count; i++) {
        node->items[i] = items[i];
        node->weight += items[i]->weight;
        node->height = MAX(node->height, items[i]->height + 1);
    }
    return node;
}

const struct node *const *node_pair(const struct node *map, const char *key)
{
    if (!map || map->kind != NODE_MAP)
        return NULL;
    FOR_EACH_PAIR (pair, map)
        if (strcmp(pair[0]->text, key) == 0)
            return pair;
    return NULL;
}

const struct node *node_get(const struct node *map, const char *key)
{
    const struct node *const *pair = node_pair(map, key);
    return pair ? pair[1] : NULL;
}

const char *node_text(const struct node *map, const char *key)
{
    const struct node *value = node_get(map, key);
    return value ? value->text : NULL;
}

json_t *node_json(const struct node *node)
{
    if (node->kind == NODE_SCALAR)
        return json_stringn_nocheck(node->text, node->length);
    bool is_map = node->kind == NODE_MAP;
    json_t *json = is_map ? json_object() : json_array();
    for (size_t i = is_map; i < node->count; i += 1 + is_map) {
        json_t *value = node_json(node->items[i]);
        if (is_map ? json_object_set_new_nocheck(json, node->items[i - 1]->text, value)
                   : json_array_append_new(json, value)) {
            json_decref(json);
            return NULL;
        }
    }
    return json;
}

static const struct node *find_key(const struct node *node, const char *name)
{
    const struct node *const *pair = node_pair(node, name);
    const struct node *found = pair ? pair[0] : NULL;
    for (size_t i = 0; !found && i < node->count; i++)
        found = find_key(node->items[i], name);
    return found;
}

unsigned node_line_of_field(const struct node *node, const char *field)
{
    /* A key can have dots of its own. */
    for (const char *rest = field; *rest; rest += strspn(rest, ".")) {
        const struct node *key = find_key(node, rest);
        if (key)
            return key->line;
        rest += strcspn(rest, ".");
    }
    return node->line;
}

bool node_refuse(const struct node *node, struct error *error, const char *code, const char *format, ...)
{
    *error = (struct error){ERROR_UNREADABLE, code, .line = node->line};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
    return false;
}
