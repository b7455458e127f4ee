/* Finds what repeats like clockwork: it shows in the spectrum as a comb of narrow, even lines. */
#pragma once

#include <kiss_fftr.h>

#include "dsp/oxygen/shape.h"

enum {
    COMB_POINTS = 4096,
    COMB_BINS = COMB_POINTS * 3 / TICK_HZ, /* up to 3 Hz; above, jitter blurs the lines */
    COMB_MAX_TEETH = COMB_BINS * TURN_MAX_TICKS / COMB_POINTS + 1,
};

struct comb {
    kiss_fftr_cfg fft;
    float scales[COMB_MAX_TEETH]; /* from the sum over so many teeth to standard deviations */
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
 * The period may turn out to be shorter than any turn of a machine.
 */
struct rhythm comb_take(struct comb *comb, double max_ticks);

/* Where the spectrum is highest, to a fraction of a bin. Any comb that was loaded is lost. */
double comb_loudest_hz(struct comb *comb, struct past slope);
