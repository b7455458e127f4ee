/* Is a clock-like rhythm a concentrator's, or a very regular breather's? No one sign decides. */
#pragma once

#include "dsp/oxygen/cycle.h"

/* What the compressor's tone says about whether a machine runs. */
enum hearing {
    HEARING_SILENCE,
    HEARING_DEAF, /* sampling is too slow to be sure */
    HEARING_COMPRESSOR,
};

enum {
    LIKENESS_CERTAIN = 20, /* no other rhythm need be looked at */
};

/* Whether the wave of this slope rises much more steeply than it falls, or the reverse. */
bool likeness_of_valve(const float *slope, int count);

/*
 * 0 if it should be left in the signal; otherwise the higher, the more like a machine. `evidence`
 * is that of its comb.
 */
double likeness(const struct cycle *cycle, double evidence, struct past slope,
                enum hearing hearing);
