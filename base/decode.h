/* Text in the encodings that people's files come in, to UTF-8. ICU names them; iconv converts. */
#pragma once

#include <stddef.h>

#include "base/cleanup.h"

enum {
    DECODE_GROWTH = 3 /* the most bytes of UTF-8 that one byte of input can become */
};

/* The form of UTF-16 or UTF-32 that a file's first bytes are in, or NULL for any other text. */
const char *decode_wide_name(const char *bytes, size_t size);

/* The size of the byte-order mark at the start of terminated UTF-8, or 0. */
size_t decode_mark_size(const char *text);

/*
 * Writes UTF-8 to `to`, which has room for DECODE_GROWTH * size bytes, and returns its length. Adds
 * no terminator. A broken character becomes U+FFFD. `unfinished`, unless NULL, gets the number of
 * bytes at the end that must wait for the rest of their character.
 */
size_t decode_from(const char *encoding, const char *bytes, size_t size, char *to,
                   size_t *unfinished);

/*
 * The same for text that is not wide. It is UTF-8, and a byte that cannot be is Windows-1252. Files
 * mix the two, and have too few letters for a detector to tell one code page from another.
 */
size_t decode_narrow(const char *bytes, size_t size, char *to);

/*
 * A whole file as terminated UTF-8, without its byte-order mark. Release with free(). `length`,
 * unless NULL, gets the length, which is more than strlen() if the file holds NUL characters.
 */
MUST_CHECK char *decode_all(const void *bytes, size_t size, size_t *length);
