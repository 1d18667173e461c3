/* From the short way in which the descriptions write a type to JSON Schema. */
#pragma once

#include <jansson.h>

/* `named` holds the types that `extends` can name. A NULL type gives a schema that allows anything. */
json_t *schema_of(json_t *type, const json_t *named);
/* The same for each member of an object. */
json_t *schemas_of(json_t *types, const json_t *named);
