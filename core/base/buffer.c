#include "core/base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool buffer_grow(struct buffer *buffer, size_t extra)
{
    size_t capacity = MAX(buffer->size + extra + 1, MAX(2 * buffer->capacity, 256));
    char *data = realloc(buffer->data, capacity);
    if (!data) {
        buffer->failed = true;
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void buffer_append_decimal(struct buffer *buffer, uint64_t number)
{
    char digits[20];
    size_t first = sizeof digits;
    do {
        digits[--first] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    buffer_append(buffer, digits + first, sizeof digits - first);
}

void buffer_append_hex(struct buffer *buffer, const uint8_t *bytes, size_t count)
{
    static const char digits[] = "0123456789ABCDEF";
    if (!buffer_room(buffer, 2 * count))
        return;
    for (size_t i = 0; i < count; i++) {
        buffer->data[buffer->size++] = digits[bytes[i] >> 4];
        buffer->data[buffer->size++] = digits[bytes[i] & 0xF];
    }
    buffer->data[buffer->size] = '\0';
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0 || !buffer_room(buffer, (size_t)length))
        return;
    va_start(arguments, format);
    vsnprintf(buffer->data + buffer->size, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->size += (size_t)length;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
