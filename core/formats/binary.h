/* Raw binaries, and dasm's default output: a raw binary behind a two-byte origin. */
#pragma once

#include "core/formats/image.h"

bool binary_read(struct image *image, const uint8_t *file, size_t size, const struct model *model,
                 const uint32_t *address, struct error *error);
void binary_write(const struct image *image, const struct model *model, struct buffer *out);
