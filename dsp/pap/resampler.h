/* Brings samples to the rate of ticks: faster ones are averaged, slower ones held. */
#pragma once

#include <stdint.h>

#include "base/block.h"

enum {
    PAP_MAX_CHANNELS = 3
};

struct pap_resampler {
    double rate_hz;
    size_t channels;
    void (*tick)(void *context, double time_s, const double *values);
    void (*gap)(void *context);
    void *context;

    int64_t index; /* of the tick being gathered */
    size_t count;  /* of its samples */
    double sums[PAP_MAX_CHANNELS];
};

/* Set the first five fields, and leave the rest zero. */
void pap_resampler_push(struct pap_resampler *resampler, const struct block *block);

/* Gives the last tick. */
void pap_resampler_finish(struct pap_resampler *resampler);
