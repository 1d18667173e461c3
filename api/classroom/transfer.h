/* A lab's assignments and submissions, as a part of its export. */
#pragma once

#include "api/call.h"

/* A list of the assignments, each with its submissions; or NULL. */
json_t *classroom_export(struct store *store, int64_t lab_id, struct error *error);
/* For a call's `write`, once the lab has its members. `assignments` may be NULL. */
bool classroom_import(struct call *call, struct store *store, int64_t lab_id, json_t *assignments);
