/* The command line of mcud test. */
#pragma once

#include "core/base/error.h"

struct test_options {
    char **paths; /* files and folders */
    size_t path_count;
    const char *junit, *lcov, *vcd_folder, *filter; /* or NULL */
    size_t jobs;
    bool has_all_waveforms, is_quiet, has_colour, wants_help;
};

bool test_options_parse(int argc, char **argv, struct test_options *options, struct error *error);
void test_options_print_help(void);
