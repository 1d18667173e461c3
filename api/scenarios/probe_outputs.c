/* Probes of what a chip shows to the outside: its serial output and its devices. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/scenarios/probe.h"
#include "api/scenarios/words.h"
#include "api/serial_text.h"

#define LONGEST_SHOWN_VALUE 400

enum { SERIAL_IS, SERIAL_CONTAINS, SERIAL_LACKS };

static bool read_serial(struct trial *trial, struct input input, struct probe *probe)
{
    const char *key = probe->key->text;
    if (!serial_check_line(trial_rig(trial)->member, &input.call->error) ||
        !(strcmp(key, "data") == 0 ? input_bytes : input_latin1)(input, key, &probe->bytes))
        return false;
    bool is_whole = strcmp(key, "text") == 0 || strcmp(key, "data") == 0 ||
                    (strcmp(key, "serial") == 0 && !probe->bytes.size);
    probe->index = is_whole ? SERIAL_IS : strcmp(key, "lacks") == 0 ? SERIAL_LACKS : SERIAL_CONTAINS;
    return is_whole || probe->bytes.size || input_mistyped(input, key, "at least one character");
}

static bool serial_holds(struct trial *trial, const struct probe *probe)
{
    static const char *const openings[] = {"", "text with ", "text without "};
    const struct serial_log *log = &trial_rig(trial)->serial_log;
    struct span sent = serial_log_since(log, 0);
    struct span wanted = span_of(&probe->bytes);
    size_t focus = 0;
    bool holds = false;
    if (probe->index == SERIAL_IS) {
        while (focus < MIN(sent.size, wanted.size) && sent.data[focus] == wanted.data[focus])
            focus++;
        holds = !log->first && focus == sent.size && focus == wanted.size;
    } else {
        const uint8_t *found = sent.size ? memmem(sent.data, sent.size, wanted.data, wanted.size) : NULL;
        focus = found ? (size_t)(found - sent.data) : sent.size;
        holds = (found != NULL) == (probe->index == SERIAL_CONTAINS);
    }
    if (holds)
        return true;
    buffer_append_text(&trial->failure.expected, openings[probe->index]);
    append_quoted(&trial->failure.expected, wanted, probe->index == SERIAL_IS ? focus : 0);
    append_quoted(&trial->failure.actual, sent, focus);
    trial_fail_comparison(trial, probe->key, "The serial output");
    return false;
}

/* A number, such as 0x1F, 0.5 or 50%, with any unit after it. Gives the unit, or NULL. */
static const char *parse_number(const char *text, double *number)
{
    json_t *value = json_string_nocheck(text);
    int64_t whole = 0;
    bool is_whole = input_parse_integer(value, &whole);
    json_decref(value);
    char *unit = NULL;
    *number = is_whole ? (double)whole : strtod(text, &unit);
    if (is_whole || unit == text)
        return is_whole ? "" : NULL;
    *number /= *unit == '%' ? 100 : 1;
    return unit + (*unit == '%');
}

/* The sign of `actual` less `expected`, in `order`. False unless they are numbers of one unit. */
static bool compare_numbers(const json_t *actual, const struct node *expected, int *order)
{
    double have = json_number_value(actual);
    double want = 0;
    const char *actual_unit = json_is_string(actual)   ? parse_number(json_string_value(actual), &have)
                              : json_is_number(actual) ? ""
                                                       : NULL;
    const char *expected_unit = parse_number(expected->text, &want);
    *order = (have > want + 1e-9) - (have < want - 1e-9);
    return actual_unit && expected_unit && strcasecmp(actual_unit, expected_unit) == 0;
}

static bool is_in_range(const json_t *actual, const struct node *range)
{
    FOR_EACH_PAIR (pair, range) {
        int order = 0;
        bool is_min = strcmp(pair[0]->text, "min") == 0;
        if ((!is_min && strcmp(pair[0]->text, "max") != 0) || !compare_numbers(actual, pair[1], &order) ||
            order == (is_min ? -1 : 1))
            return false;
    }
    return range->count;
}

/* A display pads its lines with spaces. */
static size_t trimmed_length(const char *text, size_t length)
{
    while (length && text[length - 1] == ' ')
        length--;
    return length;
}

static bool scalar_matches(const json_t *actual, const struct node *expected)
{
    int order = 0;
    if (json_is_boolean(actual))
        return device_find_word(json_is_true(actual) ? "true yes on 1" : "false no off 0", expected->text) >=
               0;
    if (!json_is_string(actual))
        return compare_numbers(actual, expected, &order) && order == 0;
    size_t length = trimmed_length(json_string_value(actual), json_string_length(actual));
    return length == trimmed_length(expected->text, expected->length) &&
           memcmp(json_string_value(actual), expected->text, length) == 0;
}

static bool matches(const json_t *actual, const struct node *expected)
{
    if (expected->kind == NODE_SCALAR)
        return scalar_matches(actual, expected);
    if (expected->kind == NODE_MAP && !json_is_object(actual))
        return is_in_range(actual, expected);
    if (expected->kind == NODE_MAP) {
        FOR_EACH_PAIR (pair, expected)
            if (!matches(json_object_get(actual, pair[0]->text), pair[1]))
                return false;
        return true;
    }
    for (size_t i = 0; i < expected->count; i++)
        if (!matches(json_array_get(actual, i), expected->items[i]))
            return false;
    return json_is_array(actual) && json_array_size(actual) == expected->count;
}

static json_t *get_device(struct trial *trial, const struct probe *probe)
{
    return local_get(trial_rig(trial), "/devices", probe->owner->text, &trial->call.error);
}

static bool read_device(struct trial *trial, struct input input, struct probe *probe)
{
    json_t *device = step_find_device(trial, probe->owner) ? get_device(trial, probe) : NULL;
    bool is_known = json_object_get(device, probe->key->text);
    if (device && !is_known) {
        struct buffer known = {0};
        const char *key = NULL;
        json_t *value = NULL;
        json_object_foreach (device, key, value)
            buffer_printf(&known, "%s%s", known.size ? " " : "", key);
        input_unknown(input, probe->key->text, known.data);
        buffer_free(&known);
    }
    json_decref(device);
    return is_known;
}

/* Takes the value. */
static void append_value(struct buffer *out, json_t *value)
{
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    if (text)
        buffer_printf(out, "%.*s%s", LONGEST_SHOWN_VALUE, text,
                      strlen(text) > LONGEST_SHOWN_VALUE ? "..." : "");
    free(text);
    json_decref(value);
}

static bool device_holds(struct trial *trial, const struct probe *probe)
{
    json_t *device = get_device(trial, probe);
    json_t *actual = json_object_get(device, probe->key->text);
    bool holds = matches(actual, probe->value);
    if (!holds) {
        char subject[2 * NAME_MAX_LENGTH + 2];
        snprintf(subject, sizeof subject, "%.63s.%.63s", probe->owner->text, probe->key->text);
        if (probe->value->kind == NODE_SCALAR && !json_is_string(actual))
            buffer_printf(&trial->failure.expected, "%.*s", LONGEST_SHOWN_VALUE, probe->value->text);
        else
            append_value(&trial->failure.expected, node_json(probe->value));
        append_value(&trial->failure.actual, json_incref(actual));
        trial_fail_comparison(trial, probe->key, subject);
    }
    json_decref(device);
    return holds;
}

const struct probe_type serial_probe = {"serial", PACE_RECORDED, read_serial, serial_holds};
const struct probe_type device_probe = {"device", PACE_EYE, read_device, device_holds};
