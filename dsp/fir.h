/* Symmetric FIR filters, which shift nothing in time. Frequencies are in cycles per sample. */
#pragma once

enum {
    FIR_MAX_HALF = 400,
};

struct fir {
    int half; /* taps on each side of the middle one */
    float taps[2 * FIR_MAX_HALF + 1];
};

/*
 * Passes from `low` to `high`; a `low` of 0 makes a low-pass with a gain of exactly 1 at rest. Each
 * edge is about 1.3 / half wide, and has half the gain at its middle.
 */
void fir_design(struct fir *fir, int half, double low, double high);

/* Takes `depth`, from 0 to 1, of the gain away at one frequency, as narrowly as the taps allow. */
void fir_notch(struct fir *fir, double frequency, double depth);

/* The output at one sample. `half` samples on each side of it must exist. */
float fir_at(const struct fir *fir, const float *middle);

/* Filters a whole stretch, which is taken to go on at its end values. `out` must not be `in`. */
void fir_apply(const struct fir *fir, const float *in, int count, float *out);
