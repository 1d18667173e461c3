#include "daemon/flags.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"

#define VARIABLE_SIZE 48

static void name_variable(const struct flag *flag, char variable[VARIABLE_SIZE])
{
    snprintf(variable, VARIABLE_SIZE, "MCUD_%s", flag->name);
    for (char *letter = variable; *letter; letter++)
        *letter = *letter == '-' ? '_' : (char)toupper(*letter);
}

static bool print_help(const struct command_line *line)
{
    printf("usage: mcud %s %s\n\n%s\n\n", line->command, line->synopsis, line->summary);
    for (const struct flag *flag = line->flags; flag < line->flags + line->flag_count; flag++) {
        char variable[VARIABLE_SIZE];
        name_variable(flag, variable);
        printf("  --%s%s%s  (%s%s%s)\n      %s\n", flag->name, flag->value_name ? " " : "",
               flag->value_name ? flag->value_name : "", variable, flag->otherwise ? "; " : "",
               flag->otherwise ? flag->otherwise : "", flag->help);
    }
    return puts("  --help, --version\n\n"
                "In parentheses: the environment variable that a flag overrides, and the default.") != EOF;
}

static bool is_one_of(const char *word, const char *const words[4])
{
    for (size_t i = 0; i < 4; i++)
        if (strcasecmp(word, words[i]) == 0)
            return true;
    return false;
}

/* A word that is neither on nor off is refused, since MCUD_AUTH=ture must not mean "off". */
static bool read_environment(const struct flag *flag, const char **value, struct error *error)
{
    char variable[VARIABLE_SIZE];
    name_variable(flag, variable);
    const char *text = getenv(variable);
    *value = text && *text ? text : flag->otherwise;
    if (flag->value_name || !*value || is_one_of(*value, (const char *[]){"1", "true", "yes", "on"}))
        return true;
    *value = NULL;
    return is_one_of(text, (const char *[]){"0", "false", "no", "off"}) ||
           usage_error(error, "%s is 1 or 0, not \"%s\".", variable, text);
}

bool flags_refuse_unknown(const char *argument, const struct option *known, struct error *error)
{
    char typed[64];
    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(argument, "="), argument);
    struct nearest nearest = {typed + strspn(typed, "-")};
    for (; known->name; known++) {
        if (optopt == known->val)
            return usage_error(error, "--%s takes no value.", known->name);
        nearest_consider(&nearest, known->name);
    }
    if (optopt)
        return usage_error(error, "There is no option -%c.", optopt);
    usage_error(error, "There is no option %s.", typed);
    return nearest.distance <= 2 && error_append(error, " Did you mean --%s?", nearest.name);
}

static bool read_flags(const struct command_line *line, int argc, char **argv, struct arguments *arguments,
                       bool *wants_help, struct error *error)
{
    struct option options[FLAGS_MAX + 2] = {{"help", no_argument, NULL, 'h'}};
    for (size_t i = 0; i < line->flag_count; i++)
        options[i + 1] = (struct option){line->flags[i].name, line->flags[i].value_name != NULL, NULL,
                                         FIRST_FLAG + (int)i};
    for (int option; (option = getopt_long(argc, argv, ":h", options, NULL)) != -1;) {
        if (option == '?')
            return flags_refuse_unknown(argv[optind - 1], options, error);
        if (option == ':' || (optarg && (!*optarg || strncmp(optarg, "--", 2) == 0)))
            return usage_error(error, "A value is missing at --%s.",
                               line->flags[(option == ':' ? optopt : option) - FIRST_FLAG].name);
        if (option == 'h')
            *wants_help = true;
        else
            arguments->values[option - FIRST_FLAG] = optarg ? optarg : "1";
    }
    return true;
}

static bool read_rest(const struct command_line *line, char **words, struct arguments *arguments,
                      struct error *error)
{
    if (line->operand_name && (!(arguments->operand = *words++) || !*arguments->operand))
        return usage_error(error, "%s is missing.", line->operand_name);
    if (*words)
        return usage_error(error, "The argument \"%s\" is unexpected.", *words);
    for (size_t i = 0; i < line->flag_count; i++)
        if (!arguments->values[i] && !read_environment(&line->flags[i], &arguments->values[i], error))
            return false;
    return true;
}

int flags_run(const struct command_line *line, int argc, char **argv,
              bool (*run)(const struct arguments *arguments, struct error *error))
{
    struct arguments arguments = {0};
    struct error error = {0};
    bool wants_help = false;
    if (read_flags(line, argc, argv, &arguments, &wants_help, &error) &&
        (wants_help ? print_help(line)
                    : read_rest(line, argv + optind, &arguments, &error) && run(&arguments, &error)))
        return EXIT_SUCCESS;
    fprintf(stderr, "mcud: %s\n", error.detail);
    if (!error.code || strcmp(error.code, "usage") != 0)
        return EXIT_FAILURE;
    fprintf(stderr, "usage: mcud %s %s\nmcud %s --help says more.\n", line->command, line->synopsis,
            line->command);
    return EXIT_USAGE;
}
