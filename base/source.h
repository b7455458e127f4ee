/* Where samples come from: an IIO device, a recording or a simulator. */
#pragma once

#include "base/block.h"
#include "base/error.h"

enum source_result {
    SOURCE_BLOCK,  /* the block holds at least one sample */
    SOURCE_AGAIN,  /* live sources only: wait until `fd` is readable */
    SOURCE_END,    /* a recording or a simulation is over */
    SOURCE_FAILED, /* see the error; only source_close() may follow */
};

/* An implementation has this as its first member. */
struct source {
    enum source_result (*read)(struct source *source, struct block *block, struct error *error);
    void (*close)(struct source *source); /* NULL if there is nothing to release */
    double rate_hz;
    size_t channels;
    int fd; /* -1 unless live */
    /*
     * When the first sample was taken; valid once a block has been read. CLOCK_MONOTONIC for a live
     * source. Otherwise Unix time, or NAN if the source does not know.
     */
    double origin_s;
};

/* Never blocks on a live source. */
MUST_CHECK static inline enum source_result source_read(struct source *source, struct block *block,
                                                        struct error *error)
{
    return source->read(source, block, error);
}

/* NULL is allowed. */
static inline void source_close(struct source *source)
{
    if (source && source->close)
        source->close(source);
}

DEFINE_AUTO(struct source *, source_close)
