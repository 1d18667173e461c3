/* The command line of `mcud asm`. */
#pragma once

#include "core/asm/assembler.h"

struct asm_options {
    bool wants_help; /* nothing else is then set */
    const struct model *model;
    enum asm_dialect dialect;
    enum image_format format;
    const char *source, *output;
    const char *listing; /* or NULL */
};

bool asm_options_parse(int argc, char **argv, struct asm_options *options, struct error *error);
void asm_options_print_help(void);
