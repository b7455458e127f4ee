#include "recording/bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/memory.h"

enum {
    PACKED_SIZE = 32 * 1024,
    GZIP_WINDOW_BITS = 16 + MAX_WBITS, /* zlib's way to ask for gzip's header */
};

struct file {
    struct bytes bytes;
    int fd;
    double size; /* NAN for a pipe */
};

static ssize_t read_file(struct bytes *bytes, char *to, size_t size, struct error *error)
{
    struct file *file = (struct file *)bytes;
    ssize_t got = TEMP_FAILURE_RETRY(read(file->fd, to, size));
    if (got < 0)
        error_set(error, "%m");
    else
        bytes->progress += (double)got / file->size;
    return got;
}

static void close_file(struct bytes *bytes)
{
    close(((struct file *)bytes)->fd);
    free(bytes);
}

struct bytes *bytes_open(const char *path, struct error *error)
{
    int fd = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        error_set(error, "%m");
        return NULL;
    }
    struct stat status;
    bool sized = fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
    struct file *file = memory_new(1, sizeof *file);
    *file = (struct file){{read_file, close_file, 0}, fd, sized ? (double)status.st_size : NAN};
    return &file->bytes;
}

struct gunzip {
    struct bytes bytes;
    struct bytes *packed;
    z_stream zlib;
    bool in_member; /* a file may be several, joined */
    char buffer[];
};

bool bytes_are_gzip(const char *start, size_t size)
{
    return size >= 3 && memcmp(start, "\x1F\x8B\x08", 3) == 0;
}

static ssize_t refill(struct gunzip *self, struct error *error)
{
    ssize_t got = self->packed->read(self->packed, self->buffer, PACKED_SIZE, error);
    self->zlib.next_in = (Bytef *)self->buffer;
    self->zlib.avail_in = got > 0 ? (uInt)got : 0;
    self->bytes.progress = self->packed->progress;
    return got;
}

static ssize_t read_gunzip(struct bytes *bytes, char *to, size_t size, struct error *error)
{
    struct gunzip *self = (struct gunzip *)bytes;
    z_stream *zlib = &self->zlib;
    zlib->next_out = (Bytef *)to;
    zlib->avail_out = (uInt)size;
    while (zlib->avail_out == size) {
        ssize_t waiting = zlib->avail_in > 0 ? (ssize_t)zlib->avail_in : refill(self, error);
        if (waiting < 0 || (waiting == 0 && !self->in_member))
            return waiting;
        int result = inflate(zlib, Z_NO_FLUSH);
        self->in_member = result != Z_STREAM_END;
        if (result == Z_STREAM_END) {
            inflateReset(zlib);
        } else if (result != Z_OK) {
            error_set(error, "the gzip data %s", waiting == 0 ? "are cut short" : "are damaged");
            return -1;
        }
    }
    return (ssize_t)(size - zlib->avail_out);
}

static void close_gunzip(struct bytes *bytes)
{
    struct gunzip *self = (struct gunzip *)bytes;
    inflateEnd(&self->zlib);
    self->packed->close(self->packed);
    free(self);
}

struct bytes *bytes_gunzip(struct bytes *packed, const char *start, size_t size)
{
    struct gunzip *self = memory_new(1, sizeof *self + (size > PACKED_SIZE ? size : PACKED_SIZE));
    self->bytes = (struct bytes){read_gunzip, close_gunzip, packed->progress};
    self->packed = packed;
    self->zlib.next_in = memcpy(self->buffer, start, size);
    self->zlib.avail_in = (uInt)size;
    if (inflateInit2(&self->zlib, GZIP_WINDOW_BITS) != Z_OK)
        abort(); /* out of memory, as in base/memory.h */
    return &self->bytes;
}
