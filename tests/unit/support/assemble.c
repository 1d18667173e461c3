#include "support/assemble.h"

#include <string.h>

#include "core/asm/assembler.h"
#include "support/test.h"

struct image *assemble_or_fail(const struct model *model, const char *source)
{
    struct asm_file file = {"test.asm", (const uint8_t *)source, strlen(source)};
    struct error error;
    struct assembly *assembly = assemble(&(struct asm_input){model, .files = &file, .file_count = 1}, &error);
    struct image *image = NULL;
    if (assembly && assembly_succeeded(assembly, &error)) {
        image = assembly->image;
        assembly->image = NULL;
    }
    assembly_free(assembly);
    if (!image)
        fail_msg("%s", error.detail);
    return image;
}
