#include "daemon/test_options.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/flags.h"

#define MAX_JOBS 256

enum { JUNIT = FIRST_FLAG, LCOV, VCD, VCD_ALL, COLOR };

static const struct option flags[] = {
    {"junit", required_argument, NULL, JUNIT}, {"lcov", required_argument, NULL, LCOV},
    {"vcd", required_argument, NULL, VCD},     {"vcd-all", no_argument, NULL, VCD_ALL},
    {"filter", required_argument, NULL, 'k'},  {"jobs", required_argument, NULL, 'j'},
    {"color", required_argument, NULL, COLOR}, {"quiet", no_argument, NULL, 'q'},
    {"help", no_argument, NULL, 'h'},          {NULL},
};

void test_options_print_help(void)
{
    printf("Usage: mcud test SCENARIO... [--junit FILE] [--lcov FILE] [--vcd FOLDER] [OPTION]...\n"
           "\n"
           "Runs scenarios. A folder stands for all .yaml, .yml and .json files under it.\n"
           "\n"
           "  --junit FILE       write a JUnit report\n"
           "  --lcov FILE        write the coverage of firmware that was given as source\n"
           "  --vcd FOLDER       write the waveform of each case that does not pass\n"
           "  --vcd-all          and of those that pass\n"
           "  -k, --filter TEXT  run only cases with TEXT in their name or their scenario's\n"
           "  -j, --jobs N       run N cases at a time; by default one for each core\n"
           "  -q, --quiet        leave out the cases that pass\n"
           "  --color WHEN       auto (the default), always or never\n"
           "\n"
           "Exit status: 0 all passed, 1 a case did not pass, 2 unusable input or a file that cannot be "
           "written.\n");
}

static bool read_jobs(const char *text, struct test_options *options, struct error *error)
{
    char *end = NULL;
    options->jobs = strtoul(text, &end, 10);
    return (!*end && options->jobs >= 1 && options->jobs <= MAX_JOBS) ||
           usage_error(error, "--jobs is from 1 to %d, not %s.", MAX_JOBS, text);
}

static bool read_colour(const char *when, struct test_options *options, struct error *error)
{
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    bool is_auto = strcmp(when, "auto") == 0;
    options->has_colour = is_auto ? isatty(STDOUT_FILENO) && !(refusal && *refusal) &&
                                        !(terminal && strcmp(terminal, "dumb") == 0)
                                  : strcmp(when, "always") == 0;
    return is_auto || options->has_colour || strcmp(when, "never") == 0 ||
           usage_error(error, "--color is auto, always or never, not %s.", when);
}

/* `argument` is the last one that getopt has finished with. */
static bool take_flag(int flag, const char *argument, struct test_options *options, struct error *error)
{
    if (flag == ':' || (optarg && (!*optarg || strncmp(optarg, "--", 2) == 0)))
        return usage_error(error, "An option lacks its value, at %s.", argument);
    if (flag == '?')
        return flags_refuse_unknown(argument, flags, error);
    if (flag == 'j' || flag == COLOR)
        return (flag == 'j' ? read_jobs : read_colour)(optarg ? optarg : "", options, error);
    const char **value = flag == JUNIT  ? &options->junit
                         : flag == LCOV ? &options->lcov
                         : flag == VCD  ? &options->vcd_folder
                         : flag == 'k'  ? &options->filter
                                        : NULL;
    if (value)
        *value = optarg;
    options->has_all_waveforms |= flag == VCD_ALL;
    options->is_quiet |= flag == 'q';
    options->wants_help |= flag == 'h';
    return true;
}

bool test_options_parse(int argc, char **argv, struct test_options *options, struct error *error)
{
    cpu_set_t cores;
    *options = (struct test_options){.jobs = 1};
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        options->jobs = (size_t)MIN(CPU_COUNT(&cores), MAX_JOBS);
    read_colour("auto", options, error);
    for (int flag; (flag = getopt_long(argc, argv, ":k:j:qh", flags, NULL)) != -1;)
        if (!take_flag(flag, argv[optind - 1], options, error))
            return false;
    options->paths = argv + optind;
    options->path_count = (size_t)(argc - optind);
    if (options->has_all_waveforms && !options->vcd_folder)
        return usage_error(error, "--vcd-all needs --vcd.");
    if (options->junit && options->lcov && strcmp(options->junit, options->lcov) == 0)
        return usage_error(error, "--junit and --lcov need different files.");
    return options->wants_help || options->path_count ||
           usage_error(error, "Name a scenario, or a folder of them.");
}
