/* Low-passes both belts at 10 Hz, and brings them from any sample rate to that of ticks. */
#pragma once

#include <stdint.h>

#include "base/block.h"
#include "dsp/fir.h"

enum {
    BELTS = 2,
    RESAMPLER_ROOM = 2 * FIR_MAX_HALF + 2 + BLOCK_MAX_SAMPLES,
};

struct belts_tick {
    int64_t index; /* counted from time 0; it rises, and skips what is missing */
    double belts[BELTS];
    double posture;
};

typedef void belts_tick_fn(const struct belts_tick *tick, void *context);

struct belts_resampler {
    double rate_hz;
    belts_tick_fn *on_tick;
    void *context;
    struct fir low_pass;

    float samples[BELTS][RESAMPLER_ROOM]; /* less `origin`, so that an offset costs no precision */
    float postures[RESAMPLER_ROOM];
    double origin[BELTS];
    int count;
    double end_s; /* when the next sample is due */
    int64_t next_tick;
};

void belts_resampler_init(struct belts_resampler *resampler, double rate_hz, belts_tick_fn *on_tick,
                          void *context);
void belts_resampler_feed(struct belts_resampler *resampler, const struct block *block);
