/* One instruction as text, for both of the disassembler's entry points. */
#pragma once

#include "core/asm/disassembler.h"

struct namer {
    /* The name to write for an address, or NULL for a number. */
    const char *(*name)(const void *context, uint16_t address);
    const void *context;
};

struct disassembled decode_instruction(const struct model *model, uint16_t address, const uint8_t bytes[3],
                                       struct namer namer);
/* The model's name for a register or the MOR, or NULL. */
const char *decode_register_name(const struct model *model, uint16_t address);
