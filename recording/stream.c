#include "recording/stream.h"

#include <string.h>

#include "base/memory.h"

enum {
    CHUNK_SIZE = 64 * 1024, /* few system calls, and still in the cache when it is parsed */
    FIRST_SIZE = 512,       /* enough to tell the format and the encoding */
};

/* Moves what is available to the front, with room for `size` more bytes behind it. */
static void make_room(struct stream *stream, size_t size)
{
    size_t kept = stream_available(stream);
    if (stream->at != stream->buffer)
        memmove(stream->buffer, stream->at, kept);
    if (kept + size >= stream->capacity) {
        stream->capacity = kept + kept / 4 + size + 1;
        stream->buffer = memory_resize(stream->buffer, stream->capacity, 1);
    }
    stream->at = stream->buffer;
    stream->end = stream->buffer + kept;
}

static void decode_waiting(struct stream *stream)
{
    size_t size = stream->undecoded_size, left = 0;
    make_room(stream, size * DECODE_GROWTH);
    stream->end += decode_from(stream->encoding, stream->undecoded, size, stream->end,
                               stream->ended ? NULL : &left);
    *stream->end = '\0';
    memmove(stream->undecoded, stream->undecoded + size - left, left);
    stream->undecoded_size = left;
}

static bool read_chunk(struct stream *stream, struct error *error)
{
    make_room(stream, CHUNK_SIZE);
    char *to = stream->undecoded ? stream->undecoded + stream->undecoded_size : stream->end;
    ssize_t size = stream->bytes->read(stream->bytes, to, CHUNK_SIZE, error);
    if (size < 0)
        return FAIL_AT(error, "%s", stream->name);
    stream->ended = size == 0;
    if (stream->undecoded) {
        stream->undecoded_size += size;
        decode_waiting(stream);
    } else {
        stream->end += size;
        *stream->end = '\0';
    }
    return true;
}

bool stream_want(struct stream *stream, size_t size, struct error *error)
{
    while (stream_available(stream) < size && !stream->ended)
        if (!read_chunk(stream, error))
            return false;
    return true;
}

static bool start_reading(struct stream *stream, struct error *error)
{
    if (!stream_want(stream, FIRST_SIZE, error))
        return false;
    if (bytes_are_gzip(stream->at, stream_available(stream))) {
        stream->bytes = bytes_gunzip(stream->bytes, stream->at, stream_available(stream));
        stream->at = stream->end;
        stream->ended = false;
        if (!stream_want(stream, FIRST_SIZE, error))
            return false;
    }
    return stream_available(stream) > 0 || FAIL(error, "%s: the file is empty", stream->name);
}

struct stream *stream_from_bytes(struct bytes *bytes, const char *name, struct error *error)
{
    AUTO(stream_close) struct stream *stream = memory_new(1, sizeof *stream);
    stream->name = memory_copy_text(name);
    stream->at = stream->end = stream->buffer = memory_new(1, 1);
    stream->bytes = bytes;
    return start_reading(stream, error) ? TAKE(stream) : NULL;
}

struct stream *stream_open(const char *path, struct error *error)
{
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    struct bytes *bytes = bytes_open(path, error);
    if (bytes)
        return stream_from_bytes(bytes, name, error);
    error_prefix(error, "%s", name);
    return NULL;
}

void stream_close(struct stream *stream)
{
    if (!stream)
        return;
    stream->bytes->close(stream->bytes);
    free(stream->undecoded);
    free(stream->buffer);
    free(stream->name);
    free(stream);
}

void stream_expect_text(struct stream *stream)
{
    stream->encoding = decode_wide_name(stream->at, stream_available(stream));
    if (stream->encoding) {
        stream->undecoded_size = stream_available(stream);
        stream->undecoded = memory_new(stream->undecoded_size + CHUNK_SIZE, 1);
        memcpy(stream->undecoded, stream->at, stream->undecoded_size);
        stream->at = stream->end;
        decode_waiting(stream);
    }
    stream->at += decode_mark_size(stream->at);
}

double stream_progress(const struct stream *stream)
{
    return stream->bytes->progress > 1 ? 1 : stream->bytes->progress;
}
