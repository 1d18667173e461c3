/* The flags of serve, token, backup and restore. Each is declared once, for the command line, the environment
 * and --help: --tls-cert is also MCUD_TLS_CERT. */
#pragma once

#include <getopt.h>

#include "core/base/error.h"

#define EXIT_USAGE 2
#define FLAGS_MAX 20
#define FIRST_FLAG 256 /* beyond getopt's letters */

struct flag {
    const char *name;
    const char *value_name; /* NULL for a switch */
    const char *help;
    const char *otherwise; /* the default, or NULL */
};

struct command_line {
    const char *command, *synopsis, *summary;
    const struct flag *flags;
    size_t flag_count;
    const char *operand_name; /* of the one argument that is not a flag, if the command takes one */
};

struct arguments {
    const char
        *values[FLAGS_MAX]; /* in the order of the flags; NULL if absent, and for a switch that is off */
    const char *operand;
};

#define FLAG_DATABASE \
    { \
        "db", "FILE", "the SQLite database; by default mcud/mcud.db in the user's data directory" \
    }

#define usage_error(error, ...) error_set(error, ERROR_UNREADABLE, "usage", __VA_ARGS__)

/* Refuses an option that is not known, and names the nearest of those that getopt was given. */
bool flags_refuse_unknown(const char *argument, const struct option *known, struct error *error);

/* Reads the arguments, and answers --help or calls `run`. Prints any error, and returns the exit status. */
int flags_run(const struct command_line *line, int argc, char **argv,
              bool (*run)(const struct arguments *arguments, struct error *error));
