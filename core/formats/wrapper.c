#include "core/formats/wrapper.h"

#include <string.h>
#include <strings.h>

#define UNPACK "Unpack it, and use the file inside."
#define SAVE_AS_TEXT "Save the source as plain text."

static const struct {
    const char *signature;
    struct wrapper wrapper;
} signed_wrappers[] = {
    {"PK\x03\x04", {"a ZIP archive or a word processor's document", UNPACK " A source must be plain text."}},
    {"\x1F\x8B\x08", {"a gzip archive", UNPACK}},
    {"7z\xBC\xAF\x27\x1C", {"a 7-Zip archive", UNPACK}},
    {"Rar!\x1A\x07", {"a RAR archive", UNPACK}},
    {"\3757zXZ", {"an xz archive", UNPACK}},
    {"\177ELF", {"an ELF file", "Convert it with `objcopy -O srec`."}},
    {"{\\rtf", {"an RTF document", SAVE_AS_TEXT}},
    {"%PDF-", {"a PDF document", SAVE_AS_TEXT}},
};

/* A boundary line, and then the first part's header. */
static bool is_form(const uint8_t *file, size_t size)
{
    static const char header[] = "\nContent-Disposition:";
    const uint8_t *end = size > 2 && file[0] == '-' && file[1] == '-' ? memchr(file, '\n', size) : NULL;
    return end && size - (size_t)(end - file) >= strlen(header) &&
           strncasecmp((const char *)end, header, strlen(header)) == 0;
}

const struct wrapper *wrapper_find(const uint8_t *file, size_t size)
{
    static const struct wrapper form = {"a multipart form, as `curl -F` sends",
                                        "Send the file itself, with `curl -T file`."};
    for (size_t i = 0; i < COUNT_OF(signed_wrappers); i++) {
        const char *signature = signed_wrappers[i].signature;
        if (size >= strlen(signature) && memcmp(file, signature, strlen(signature)) == 0)
            return &signed_wrappers[i].wrapper;
    }
    return is_form(file, size) ? &form : NULL;
}
