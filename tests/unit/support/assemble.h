/* Firmware for tests, from a few lines of assembly. */
#pragma once

#include "core/formats/image.h"

/* Assembles `source` in the Motorola dialect, or fails the test with the assembler's messages. Warnings pass.
 * The caller releases the image with `free`. */
struct image *assemble_or_fail(const struct model *model, const char *source);
