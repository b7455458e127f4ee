/* Finds what repeats like clockwork: it shows in the spectrum as a comb of narrow, even lines. */
#pragma once

#include <kiss_fftr.h>

#include "dsp/oxygen/ticks.h"

enum {
    COMB_POINTS = 4096,
    COMB_BINS = COMB_POINTS * 3 / TICK_HZ, /* up to 3 Hz; above, jitter blurs the lines */
};

struct comb {
    kiss_fftr_cfg fft;
    float power[COMB_BINS];
    float lines[COMB_BINS]; /* how far each bin stands above those around it */

    /* Working space, too large for the stack. */
    float points[COMB_POINTS];
    kiss_fft_cpx bins[COMB_POINTS / 2 + 1];
};

struct rhythm {
    double period_ticks;
    double evidence; /* in standard deviations of what noise gives */
};

void comb_init(struct comb *comb);
void comb_finish(struct comb *comb);

void comb_load(struct comb *comb, struct past slope);

/*
 * The clearest rhythm up to that period, whose lines it then removes: the next call gives the next.
 * The period may be below `min_ticks`, if that is what the rhythm turns out to be a multiple of.
 */
struct rhythm comb_take(struct comb *comb, double min_ticks, double max_ticks);
