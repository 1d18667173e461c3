#include "support/registers.h"

unsigned json_unsigned(const json_t *object, const char *key)
{
    return (unsigned)json_integer_value(json_object_get(object, key));
}

struct registers json_registers(const json_t *object)
{
    return (struct registers){json_unsigned(object, "pc"), json_unsigned(object, "x"),
                              json_unsigned(object, "sp"), json_unsigned(object, "a"),
                              json_unsigned(object, "b"),  json_unsigned(object, "cc")};
}

bool same_registers(struct registers a, struct registers b)
{
    return a.pc == b.pc && a.x == b.x && a.sp == b.sp && a.a == b.a && a.b == b.b && a.cc == b.cc;
}
