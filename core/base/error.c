#include "core/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool error_set(struct error *error, enum error_kind kind, const char *code, const char *format, ...)
{
    *error = (struct error){.kind = kind, .code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
    return false;
}

bool error_append(struct error *error, const char *format, ...)
{
    size_t used = strlen(error->detail);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail + used, sizeof error->detail - used, format, arguments);
    va_end(arguments);
    return false;
}

bool error_in_field(struct error *error, const char *field)
{
    snprintf(error->field, sizeof error->field, "%s", field);
    return false;
}

bool error_out_of_memory(struct error *error)
{
    return error_set(error, ERROR_UNAVAILABLE, "out-of-memory", "There is not enough memory.");
}
