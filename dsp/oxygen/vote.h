/*
 * No one threshold tells every shallow breath from every ripple. So a phase is counted with
 * several, and the counts vote. A miscount leaves uneven separations, so the steadier counts weigh
 * more.
 */
#pragma once

#include "dsp/oxygen/peaks.h"

enum {
    VOTE_CURVES = 2,
    VOTE_HEIGHTS = 5, /* that each curve is counted with */
};

struct ballot {
    double rate_bpm, weight;
    struct train train;
};

struct vote {
    struct ballot ballots[VOTE_CURVES * VOTE_HEIGHTS]; /* only those that differ */
    int count;
};

/* The means are weighted as the counts are. */
struct vote_result {
    const struct train *train; /* of the median count */
    double rate_bpm;           /* NAN if that has too few breaths */
    double dissent_bpm;        /* the mean distance of a count from the median */
    double variation;          /* the mean: see struct train */
};

/* Counts one of VOTE_CURVES, whose typical breath is `typical_pa` high. It thins out its turns. */
void vote_add(struct vote *vote, struct curve *curve, double typical_pa,
              const struct oxygen_settings *settings);

struct vote_result vote_result(const struct vote *vote);
