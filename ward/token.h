/* Random secrets, and digests that stand in for a text. */
#pragma once

#include <stdbool.h>

enum {
    TOKEN_BYTES = 32
};

/* 256 bits in hexadecimal. */
struct token {
    char text[2 * TOKEN_BYTES + 1];
};

void token_random_bytes(unsigned char bytes[TOKEN_BYTES]);
struct token token_random(void);

/* SHA-256. */
struct token token_digest(const char *text);

/* Takes the same time wherever the two differ. An empty text matches nothing. */
bool token_matches(const char *expected, const char *given);
