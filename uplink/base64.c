#include "uplink/base64.h"

#include <openssl/evp.h>
#include <string.h>

#include "base/memory.h"

char *base64_encode(const void *bytes, size_t size)
{
    char *text = memory_new((size + 2) / 3 * 4 + 1, 1);
    EVP_EncodeBlock((unsigned char *)text, bytes, (int)size);
    return text;
}

char *base64_encode_for_url(const void *bytes, size_t size)
{
    char *text = base64_encode(bytes, size);
    text[strcspn(text, "=")] = '\0';
    for (char *at = strpbrk(text, "+/"); at; at = strpbrk(at, "+/"))
        *at = *at == '+' ? '-' : '_';
    return text;
}

bool base64_decode(const char *text, unsigned char *bytes, size_t room, size_t *size)
{
    size_t digits = strcspn(text, "=");
    size_t padding = strspn(text + digits, "=");
    *size = digits * 3 / 4;
    if (text[digits + padding] != '\0' || padding > 2 || digits % 4 == 1 || *size > room)
        return false;

    /* OpenSSL decodes whole groups of four only, and counts their padding as bytes. */
    for (size_t at = 0, done = 0; at < digits; at += 4, done += 3) {
        unsigned char group[4] = {'A', 'A', 'A', 'A'}, decoded[3];
        memcpy(group, text + at, digits - at < 4 ? digits - at : 4);
        if (EVP_DecodeBlock(decoded, group, 4) != 3)
            return false;
        memcpy(bytes + done, decoded, *size - done < 3 ? *size - done : 3);
    }
    return true;
}
