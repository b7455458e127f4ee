/* Runs a capture on a worker thread, and queues its blocks for a caller that must not wait. */
#pragma once

#include <string.h>

#include "base/source.h"
#include "hal/iio/capture.h"

/* The request is copied. The source's `channels` is known from its first block on. */
MUST_CHECK struct source *queue_open(const struct capture_request *request, struct error *error);

/* Once it has given a block. Read only its description, needs_filter and trigger_factor. */
const struct capture *queue_capture(const struct source *source);

/* `to` must have room. If it is empty, it takes the time and the marks of `from`. */
static inline void block_append(struct block *to, const struct block *from, size_t channels)
{
    if (to->count == 0) {
        to->start_s = from->start_s;
        to->gap_before = from->gap_before;
        to->clipped = from->clipped;
    }
    for (size_t c = 0; c < channels; c++)
        memcpy(to->samples[c] + to->count, from->samples[c], from->count * sizeof(float));
    to->count += from->count;
}
