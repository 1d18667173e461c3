#include "api/openapi/descriptions.h"

#include <string.h>
#include <yaml.h>

static const char *text_of(const yaml_node_t *scalar)
{
    return (const char *)scalar->data.scalar.value;
}

/* Without quotes, what reads as a number, a boolean or null is one. */
static json_t *convert_scalar(const yaml_node_t *node)
{
    bool is_plain = node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    json_t *value = is_plain ? json_loads(text_of(node), JSON_DECODE_ANY, NULL) : NULL;
    return value ? value : json_stringn(text_of(node), node->data.scalar.length);
}

static json_t *convert(yaml_document_t *document, const yaml_node_t *node)
{
    if (node->type == YAML_SCALAR_NODE)
        return convert_scalar(node);
    if (node->type == YAML_SEQUENCE_NODE) {
        json_t *list = json_array();
        for (const int *item = node->data.sequence.items.start; item < node->data.sequence.items.top; item++)
            json_array_append_new(list, convert(document, yaml_document_get_node(document, *item)));
        return list;
    }
    json_t *object = json_object();
    for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start; pair < node->data.mapping.pairs.top;
         pair++)
        json_object_set_new(object, text_of(yaml_document_get_node(document, pair->key)),
                            convert(document, yaml_document_get_node(document, pair->value)));
    return object;
}

static json_t *read_file(const struct description_file *file, struct error *error)
{
    yaml_parser_t parser;
    yaml_document_t document;
    json_t *content = NULL;
    if (!yaml_parser_initialize(&parser)) {
        error_out_of_memory(error);
        return NULL;
    }
    yaml_parser_set_input_string(&parser, (const unsigned char *)file->text, strlen(file->text));
    if (yaml_parser_load(&parser, &document)) {
        const yaml_node_t *root = yaml_document_get_root_node(&document);
        content = root ? convert(&document, root) : NULL;
        yaml_document_delete(&document);
    }
    if (!content)
        error_set(error, ERROR_DAMAGED, "bad-description", "Line %zu of %s cannot be read: %s.",
                  parser.problem_mark.line + 1, file->name, parser.problem ? parser.problem : "it is empty");
    yaml_parser_delete(&parser);
    return content;
}

json_t *descriptions_load(struct error *error)
{
    json_t *all = json_object();
    for (const struct description_file *file = description_files; file->name; file++) {
        json_t *content = read_file(file, error);
        const char *key = NULL;
        json_t *operation = NULL;
        json_object_foreach (json_object_get(content, "operations"), key, operation)
            json_object_set(operation, "tag", json_object_get(content, "tag"));
        bool merged =
            content && (json_object_update_recursive(all, content) == 0 || error_out_of_memory(error));
        json_decref(content);
        if (!merged) {
            json_decref(all);
            return NULL;
        }
    }
    return all;
}
