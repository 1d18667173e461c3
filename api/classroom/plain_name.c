#include "api/classroom/plain_name.h"

#include <ctype.h>
#include <string.h>

#include "core/formats/text_file.h"

#define FIRST_ACCENTED 0xC0

/* The base letters of Latin-1 and Latin Extended-A. */
static const char base_letters[] = "aaaaaaaceeeeiiiidnooooo?ouuuuytsaaaaaaaceeeeiiiidnooooo?ouuuuyty"
                                   "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkklllllll"
                                   "lllnnnnnnnnnoooooooorrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs";

static int base_letter(int32_t point)
{
    if (point < 0x80)
        return tolower(point);
    size_t place = (size_t)point - FIRST_ACCENTED;
    return point >= FIRST_ACCENTED && place < sizeof base_letters - 1 ? base_letters[place] : '?';
}

void plain_name(const char *text, bool keeps_breaks, char name[PLAIN_NAME_SIZE])
{
    struct text_file file = {(const uint8_t *)text, (const uint8_t *)text + strlen(text)};
    size_t length = 0;
    char pending = 0;
    for (int32_t point; length < PLAIN_NAME_SIZE - 2 && (point = text_file_next(&file)) != TEXT_FILE_END;) {
        int letter = base_letter(point);
        if (isalnum(letter)) {
            if (pending && length)
                name[length++] = pending;
            name[length++] = (char)letter;
            pending = 0;
        } else if (keeps_breaks && !pending && strchr(" ,.-_+", letter)) {
            pending = (char)(letter == '-' || letter == '_' ? letter : '.');
        }
    }
    name[length] = '\0';
}
