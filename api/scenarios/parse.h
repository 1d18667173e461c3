/* Reading a scenario's YAML or JSON. */
#pragma once

#include "api/scenarios/node.h"
#include "core/base/fields.h"

/* The file may have any encoding and line ends that text_file.h reads. Errors have their line. */
const struct node *parse_scenario(struct span file, struct arena_block **arena, struct error *error);
