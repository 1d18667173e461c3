/* S-records and Intel HEX: lines of hexadecimal digits, each with a length and a checksum. */
#pragma once

#include "core/formats/image.h"

/* FORMAT_SREC or FORMAT_IHEX if `line` is meant as such a record, even a damaged one; else FORMAT_AUTO.
 * The line starts with no blank, and ends at a NUL or '\n'. */
enum image_format records_line_format(const char *line);

bool records_read(struct image *image, enum image_format format, const uint8_t *file, size_t size,
                  const struct model *model, struct error *error);
void records_write(const struct image *image, enum image_format format, const struct model *model,
                   struct buffer *out);
