#include "uplink/uuid.h"

#include <assert.h>
#include <openssl/sha.h>
#include <stdarg.h>
#include <string.h>

#include "base/text.h"

/* Drawn at random once. Changing it would give every stored event a second id. */
static const unsigned char NAMESPACE[16] = {0x6e, 0x1d, 0x52, 0xc8, 0x93, 0x0b, 0x4f, 0x7a,
                                            0xa5, 0x34, 0xd9, 0x60, 0x2c, 0xe7, 0x81, 0x4b};

struct uuid uuid_named(const char *format, ...)
{
    char input[sizeof NAMESPACE + 512];
    memcpy(input, NAMESPACE, sizeof NAMESPACE);
    va_list arguments;
    va_start(arguments, format);
    size_t size = sizeof NAMESPACE + vsnprintf(input + sizeof NAMESPACE,
                                               sizeof input - sizeof NAMESPACE, format, arguments);
    va_end(arguments);
    assert(size < sizeof input);

    unsigned char bytes[SHA_DIGEST_LENGTH];
    SHA1((unsigned char *)input, size, bytes);
    bytes[6] = (bytes[6] & 0x0F) | 0x50; /* the version */
    bytes[8] = (bytes[8] & 0x3F) | 0x80; /* the variant */

    struct uuid uuid = {""};
    for (int i = 0; i < 16; i++)
        text_append(uuid.text, sizeof uuid.text, "%s%02x",
                    i == 4 || i == 6 || i == 8 || i == 10 ? "-" : "", bytes[i]);
    return uuid;
}
