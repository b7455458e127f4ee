/* Samples on their way from hal/ to dsp/. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    BLOCK_MAX_CHANNELS = 4,
    BLOCK_MAX_SAMPLES = 1024,
};

/*
 * An unbroken run of finite samples, evenly spaced at the source's rate. Where samples are missing
 * the block ends, and the next has `gap_before`: a gap is never closed up or filled. The
 * exceptions are NAN while they alone are missing: the flow beside an oxygen tube's pressure, and
 * an oximeter's readings.
 */
struct block {
    double start_s; /* of the first sample, counted from the source's first; never runs backwards */
    size_t count;
    bool gap_before;
    bool clipped; /* a sample is at the end of the sensor's range, where the source can tell */
    float samples[BLOCK_MAX_CHANNELS][BLOCK_MAX_SAMPLES];
};
