/* A running compressor leaves a steady tone in the pressure, which no patient does. */
#pragma once

#include <kiss_fftr.h>
#include <stdbool.h>

enum {
    COMPRESSOR_CLEAR_HZ = 45, /* below this sample rate the tone may fold down to anywhere */
    COMPRESSOR_POINTS = 512,
    COMPRESSOR_RING = 4096, /* holds that many points at the highest sample rate */
};

struct compressor {
    double sample_rate_hz;
    kiss_fftr_cfg fft;
    float taper[COMPRESSOR_POINTS];
    float ring[COMPRESSOR_RING]; /* the latest samples */
    size_t next;
    double notch_hz; /* the last folded tone; 0 before any */
    float notch[2];  /* the filter's memory */
};

void compressor_init(struct compressor *compressor, double sample_rate_hz);
void compressor_finish(struct compressor *compressor);

void compressor_listen(struct compressor *compressor, const float *samples, size_t count);

/*
 * Whether the tone is in the latest samples. Slow sampling folds it down to where it survives in
 * the ticks, so it is then filtered out of those of the phase.
 */
bool compressor_silence(struct compressor *compressor, float *slope, int ticks);
