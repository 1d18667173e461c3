#include "core/formats/records.h"

#include <string.h>

#define BYTES_PER_RECORD 16

/* With its checksum, a record's bytes add up to `total`. */
static void put_record(struct buffer *out, const char *mark, const uint8_t *head, size_t head_size,
                       const uint8_t *data, size_t count, uint8_t total)
{
    for (size_t i = 0; i < head_size; i++)
        total -= head[i];
    for (size_t i = 0; i < count; i++)
        total -= data[i];
    buffer_append_text(out, mark);
    buffer_append_hex(out, head, head_size);
    buffer_append_hex(out, data, count);
    buffer_append_hex(out, &total, 1);
    buffer_append_byte(out, '\n');
}

static void put_srec(struct buffer *out, const char *mark, uint32_t address, const uint8_t *data,
                     size_t count)
{
    const uint8_t head[] = {(uint8_t)(count + 3), (uint8_t)(address >> 8), (uint8_t)address};
    put_record(out, mark, head, sizeof head, data, count, 0xFF);
}

static void put_ihex(struct buffer *out, uint32_t address, const uint8_t *data, size_t count)
{
    const uint8_t head[] = {(uint8_t)count, (uint8_t)(address >> 8), (uint8_t)address, 0};
    put_record(out, ":", head, sizeof head, data, count, 0x00);
}

void records_write(const struct image *image, enum image_format format, const struct model *model,
                   struct buffer *out)
{
    if (format == FORMAT_SREC)
        put_srec(out, "S0", 0, (const uint8_t *)model->name, strlen(model->name));
    uint32_t last = 0;
    for (uint32_t first = 0; image_next_range(image, &first, &last); first = last + 1) {
        for (uint32_t address = first; address <= last; address += BYTES_PER_RECORD) {
            size_t count = MIN(BYTES_PER_RECORD, last + 1 - address);
            if (format == FORMAT_SREC)
                put_srec(out, "S1", address, image->bytes + address, count);
            else
                put_ihex(out, address, image->bytes + address, count);
        }
    }
    buffer_append_text(out, format == FORMAT_SREC ? "S9030000FC\n" : ":00000001FF\n");
}
