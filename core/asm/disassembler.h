/* From bytes back to source, in the Motorola dialect. */
#pragma once

#include "core/asm/assembler.h"

/* Names for addresses, beside the model's own for its registers. There may be none. */
struct symbol_list {
    const struct asm_symbol *symbols;
    size_t count;
};

struct disassembled {
    uint8_t bytes[3];
    uint8_t size;
    uint8_t cycles;     /* 0 for a byte that is no instruction; the text is then an `fcb` */
    bool has_target;    /* it is a branch, or a jump or call to a fixed address */
    bool falls_through; /* the next instruction can follow it */
    uint16_t target;
    char text[288]; /* such as "brset TIR,TCR,loop" */
};

/* `bytes` are the three from `address` on, however many the instruction needs. */
struct disassembled disassemble_one(const struct model *model, uint16_t address, const uint8_t bytes[3],
                                    struct symbol_list names);

/* Appends source that assembles to exactly `image`. What can be reached from the vectors is code, with
 * labels; the rest is data. Symbols whose names would not assemble are left out. `out` fails if memory runs
 * out. */
void disassemble_image(const struct image *image, const struct model *model, struct symbol_list names,
                       struct buffer *out);
