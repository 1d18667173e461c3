/* Request bodies that are JSON. */
#pragma once

#include <jansson.h>

#include "core/base/fields.h"

#define BODY_MAX_JSON_SIZE ((size_t)1 << 20)
#define BODY_MAX_FILE_SIZE ((size_t)4 << 20)
#define BODY_MAX_IMPORT_SIZE ((size_t)32 << 20)
#define BODY_MAX_LAB_SIZE ((size_t)256 << 20)

/* An object; an empty body is an empty one. It may have a byte-order mark, or be UTF-16 with one. */
json_t *body_parse(struct span body, struct error *error);
/* The same, with room for as many values as a lab's export has. */
json_t *body_parse_lab(struct span body, struct error *error);
/* The same, but a string may hold \u0000. */
json_t *body_parse_with_nuls(struct span body, struct error *error);
/* Whether a file starts as a JSON object with members does. No image or source starts so. */
bool body_is_json(struct span body);
/* Whether a text occurs in a body, in whatever encoding that has. Its first character must not recur in it
 * before its last. */
bool body_mentions(struct span body, const char *text);
