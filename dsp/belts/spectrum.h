/* The spectrum of the heart's band, and the lines in it. Rates are per minute. */
#pragma once

#include "dsp/belts/stretch.h"
#include "dsp/fft.h"

enum {
    SPECTRUM_POINTS = 2048, /* bins of 0.73/min */
    SPECTRUM_BINS = SPECTRUM_POINTS / 2 + 1,
};

struct spectrum {
    double power[SPECTRUM_BINS]; /* a sine's peak is the square of its amplitude */
    double width_bpm;            /* a sine's area is its peak times this */
    double averaged;             /* how many independent spectra it is worth */
};

struct spectral_line {
    double rate_bpm;
    double amplitude;  /* at its peak */
    double size;       /* the amplitude of a steady sine with the same power above the floor */
    double prominence; /* its power over that of the floor around it */
};

enum weighting {
    WEIGH_EVENLY,
    WEIGH_QUIET, /* moments that a breath's corner or a movement disturbs count for less */
};

void spectrum_measure(struct spectrum *spectrum, kiss_fftr_cfg fft, const float *wave, int count,
                      enum weighting weighting);

/* The highest amplitude between two rates. */
double spectrum_highest(const struct spectrum *spectrum, double low_bpm, double high_bpm);

/* The highest point between two rates, as a line. */
struct spectral_line spectrum_line(const struct spectrum *spectrum, double low_bpm,
                                   double high_bpm);

/* The slowest of the lines between two rates that are so high; all zero if there is none. */
struct spectral_line spectrum_first_line(const struct spectrum *spectrum, double low_bpm,
                                         double high_bpm, double amplitude);

/* The largest of the lines between two rates that are so prominent; all zero if there is none. */
struct spectral_line spectrum_best_line(const struct spectrum *spectrum, double low_bpm,
                                        double high_bpm, double prominence);
