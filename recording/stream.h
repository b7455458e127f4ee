/* Bytes behind a buffer, unpacked if they are gzip. Readers look ahead in it, and never seek. */
#pragma once

#include <stdint.h>

#include "base/decode.h"
#include "recording/bytes.h"

struct stream {
    char *name;     /* for messages */
    const char *at; /* the next byte; a reader advances it */
    char *end;      /* of what has been read. There is always a NUL here. */
    bool ended;     /* nothing follows `end` */

    struct bytes *bytes;
    char *buffer;
    size_t capacity;
    const char *encoding; /* a form of UTF-16 or UTF-32, or NULL */
    char *undecoded;      /* such text on its way to the buffer */
    size_t undecoded_size;
};

/* "-" is standard input. NULL on failure, which an empty file is too. */
MUST_CHECK struct stream *stream_open(const char *path, struct error *error);

/* The same. It takes `bytes` over, also on failure. */
MUST_CHECK struct stream *stream_from_bytes(struct bytes *bytes, const char *name,
                                            struct error *error);

void stream_close(struct stream *stream);
DEFINE_AUTO(struct stream *, stream_close)

static inline size_t stream_available(const struct stream *stream)
{
    return stream->end - stream->at;
}

/* Reads until `size` bytes are available or the file ends. What is available may move. */
MUST_CHECK bool stream_want(struct stream *stream, size_t size, struct error *error);

/* Straight after opening: skips a byte-order mark, and has UTF-16 and UTF-32 arrive as UTF-8. */
void stream_expect_text(struct stream *stream);

/* The share of the file that has been read, or NAN for a pipe. */
double stream_progress(const struct stream *stream);
