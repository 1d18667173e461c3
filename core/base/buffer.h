/* A growing run of bytes. A failed allocation sticks, so a writer checks `failed` once, at the end. */
#pragma once

#include "core/base/base.h"

struct buffer {
    char *data; /* NUL-terminated once anything has been appended */
    size_t size, capacity;
    bool failed;
};

void buffer_append(struct buffer *buffer, const void *data, size_t size);
void buffer_append_byte(struct buffer *buffer, uint8_t byte);
void buffer_append_text(struct buffer *buffer, const char *text);
void buffer_append_decimal(struct buffer *buffer, uint64_t number);
/* Two upper-case digits a byte. */
void buffer_append_hex(struct buffer *buffer, const uint8_t *bytes, size_t count);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
/* Releases the bytes and leaves the buffer empty and usable. */
void buffer_free(struct buffer *buffer);
