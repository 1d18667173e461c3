/* Macros and repeats: bodies of lines that are set aside and read later. */
#pragma once

#include "core/asm/state.h"

/* How a macro was opened decides how its body names arguments. `\1` and parameters' names always work. */
enum macro_style { MACRO_PLAIN, MACRO_BRACES /* {1} */, MACRO_PERCENT /* %1 */ };
enum block_end { END_MACRO, END_REPEAT };

struct macro {
    struct name name;
    unsigned pass; /* the last that defined it */
    struct body body;
    enum macro_style style;
    const char *parameters; /* their names, each ended by a comma */
};

void directive_macro(struct assembler *as, int style);
void directive_repeat(struct assembler *as, int unused);
void directive_block_end(struct assembler *as, int end);
void directive_exit_macro(struct assembler *as, int unused);

/* Takes the current statement, which starts at `line` in its file, into the body being set aside. */
void macros_capture(struct assembler *as, const char *line);
const struct macro *macros_find(struct assembler *as, struct word name);
void macros_call(struct assembler *as, const struct macro *macro);
/* Sets the frame's text to `line`, with the arguments of the macro call filled in. */
void macros_substitute(struct assembler *as, struct frame *frame, struct word line);
