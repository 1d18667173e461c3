/* A lab as one JSON file: its members, its boards as archives with what those leave out, and its classroom.
 */
#pragma once

#include "api/call.h"

#define LAB_FORMAT "mcud-lab"
#define LAB_FORMAT_VERSION 1

/* For a call's `write`: adds the lab in the body's "import". Gives the names of the members whose tokens
 * could not come along, or NULL with the call's error set. */
json_t *lab_import(struct call *call, struct store *store, struct lab *lab);
