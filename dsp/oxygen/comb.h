/*
 * Looks for a rhythm that keeps clock time. Over minutes its spectrum is a comb of narrow lines.
 * Breathing wanders, so it makes humps, and each overtone is wider than the last.
 */
#pragma once

#include <kiss_fftr.h>

#include "dsp/oxygen/ticks.h"

enum {
    COMB_POINTS = HISTORY_TICKS,
    COMB_PIECE_TICKS = 2 * TICK_HZ, /* that are weighted together */
    COMB_BINS = COMB_POINTS / 2 + 1,
};

/* Working space, too large for the stack. */
struct comb {
    kiss_fftr_cfg fft;
    float points[COMB_POINTS + COMB_PIECE_TICKS]; /* zero after the signal */
    kiss_fft_cpx bins[COMB_BINS];
    float power[COMB_BINS];
    float lines[COMB_BINS]; /* how far each bin stands out from those beside it, as a logarithm */
};

struct rhythm {
    double cycle_ticks; /* two turns: one of each sieve bed */
    double evidence;    /* the sum over its lines; 0 without any */
};

void comb_init(struct comb *comb);
void comb_finish(struct comb *comb);

/* The rhythm with the most evidence. */
struct rhythm comb_search(struct comb *comb, struct past slope);

/* The evidence for another cycle in the signal that was last searched. */
double comb_evidence(const struct comb *comb, double cycle_ticks);

/* The frequency with the most power. This replaces the last search. */
double comb_loudest_hz(struct comb *comb, struct past slope);
