/* Is a clock-like rhythm a concentrator's, or a very regular breather's? No one sign decides. */
#pragma once

#include "dsp/oxygen/cycle.h"

/* What the compressor's tone says about whether a machine runs. */
enum hearing {
    HEARING_SILENCE,
    HEARING_DEAF, /* sampling is too slow to be sure */
    HEARING_COMPRESSOR,
};

enum acquaintance {
    RHYTHM_NEW,
    RHYTHM_SEEN_BEFORE, /* at this period, in an earlier stretch of the signal */
    RHYTHM_FAMILIAR,    /* a machine has run at this period for long */
};

/* What is known of a rhythm besides its shape. */
struct witness {
    double evidence; /* of its comb */
    enum hearing hearing;
    enum acquaintance acquaintance;
};

enum {
    CORRELATION_OF_RETURN = 3, /* what a rhythm gains when it is not new */
    CORRELATION_CERTAIN = 5,   /* no other rhythm need be looked at */
};

/* The logarithm of the odds that it is a machine's: above 0 it should be taken out. */
double correlation(const struct cycle *cycle, struct past slope, struct witness witness);
