/* Text in the encodings that people's files come in, to UTF-8. */
#pragma once

#include <stddef.h>

#include "base/cleanup.h"

enum encoding {
    ENCODING_BYTES, /* UTF-8; a byte that cannot be is Windows-1252, which includes Latin-1 */
    ENCODING_UTF16_LE,
    ENCODING_UTF16_BE,
    ENCODING_UTF32_LE,
    ENCODING_UTF32_BE,
};

enum {
    DECODE_GROWTH = 3 /* the most bytes of UTF-8 that one byte of input can become */
};

/* Judges by a file's first bytes. `mark_size` gets the length of its byte-order mark, or 0. */
enum encoding decode_detect(const void *bytes, size_t size, size_t *mark_size);

/* How many of these bytes of UTF-16 or UTF-32 are whole characters. The rest must wait for more. */
size_t decode_whole_size(enum encoding encoding, const void *bytes, size_t size);

/*
 * Writes UTF-8 to `to`, which has room for DECODE_GROWTH * size bytes, and returns its length. Adds
 * no terminator. A broken character becomes U+FFFD.
 */
size_t decode(enum encoding encoding, const void *bytes, size_t size, char *to);

/*
 * A whole file as terminated UTF-8, without its byte-order mark. Release with free(). `length`,
 * unless NULL, gets the length, which is more than strlen() if the file holds NUL characters.
 */
MUST_CHECK char *decode_all(const void *bytes, size_t size, size_t *length);
