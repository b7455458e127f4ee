#include "ward/token.h"

#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct token in_hexadecimal(const unsigned char bytes[TOKEN_BYTES])
{
    struct token token;
    for (size_t i = 0; i < TOKEN_BYTES; i++)
        snprintf(token.text + 2 * i, 3, "%02x", bytes[i]);
    return token;
}

void token_random_bytes(unsigned char bytes[TOKEN_BYTES])
{
    if (RAND_bytes(bytes, TOKEN_BYTES) != 1)
        abort(); /* without randomness no secret is safe */
}

struct token token_random(void)
{
    unsigned char bytes[TOKEN_BYTES];
    token_random_bytes(bytes);
    return in_hexadecimal(bytes);
}

struct token token_digest(const char *text)
{
    unsigned char bytes[TOKEN_BYTES];
    SHA256((const unsigned char *)text, strlen(text), bytes);
    return in_hexadecimal(bytes);
}

bool token_matches(const char *expected, const char *given)
{
    size_t size = strlen(expected);
    return size > 0 && size == strlen(given) && CRYPTO_memcmp(expected, given, size) == 0;
}
