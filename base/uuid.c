#include "base/uuid.h"

#include <assert.h>
#include <stdarg.h>
#include <uuid/uuid.h>

/* Drawn at random once. Changing it would give every stored event a second id. */
static const uuid_t NAMESPACE = {0x6e, 0x1d, 0x52, 0xc8, 0x93, 0x0b, 0x4f, 0x7a,
                                 0xa5, 0x34, 0xd9, 0x60, 0x2c, 0xe7, 0x81, 0x4b};

struct uuid uuid_named(const char *format, ...)
{
    char name[512];
    va_list arguments;
    va_start(arguments, format);
    size_t length = vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    assert(length < sizeof name);

    uuid_t bytes;
    struct uuid uuid;
    uuid_generate_sha1(bytes, NAMESPACE, name, length);
    uuid_unparse_lower(bytes, uuid.text);
    return uuid;
}
