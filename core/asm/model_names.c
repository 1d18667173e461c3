#include "core/asm/model_names.h"

/* Fills `name` from one place in the model's tables, which may be empty. False past the last place. */
static bool name_at(const struct model *model, size_t place, struct model_name *name)
{
    size_t registers = model->register_count;
    if (place < 2 * registers) {
        const struct io_register *io = &model->registers[place / 2];
        *name = (struct model_name){place % 2 ? io->alias : io->name, io->address};
        return true;
    }
    place -= 2 * registers;
    if (place == 0) {
        *name = (struct model_name){model->mor_address ? "MOR" : NULL, model->mor_address};
        return true;
    }
    place--;
    if (place < 8 * registers) {
        const struct io_register *io = &model->registers[place / 8];
        *name = (struct model_name){io->bits[place % 8], (int32_t)(7 - place % 8), io->name};
        return true;
    }
    place -= 8 * registers;
    if (place >= model->mor_field_count)
        return false;
    const struct mor_field *field = &model->mor_fields[place];
    *name = (struct model_name){field->name, __builtin_ctz(field->mask), "MOR"};
    return true;
}

bool model_names_next(const struct model *model, size_t *cursor, struct model_name *name)
{
    while (name_at(model, (*cursor)++, name))
        if (name->text)
            return true;
    return false;
}
