/* Peaks of a minimum width and amplitude in a smooth wave, and their mean separation. */
#pragma once

#include "dsp/oxygen/ticks.h"

enum {
    MAX_BREATHS = MAX_WAVE_TICKS / 2,
};

/* A smoothed pressure. The phase is what follows its first `lead` ticks. */
struct curve {
    float pa[MAX_WAVE_TICKS];
    int count, lead;
    int turns[MAX_WAVE_TICKS]; /* at first both ends, and every local maximum and minimum */
    int turn_count;
};

/* The rising edges of the peaks, or the falling ones. */
struct train {
    double at[MAX_BREATHS]; /* in ticks from the start of the phase; the first may precede it */
    int count;
    double rate_bpm;  /* NAN with fewer than two */
    double variation; /* standard deviation of the separations, over their mean */
    double pause;     /* the longest time without an edge, in mean separations */
};

/* The heights from a trough to the next peak, or the reverse, within the phase. */
struct swings {
    double typical_pa, largest_pa; /* 0 without any */
};

/* Call once `pa`, `count` and `lead` are set. */
void curve_find_turns(struct curve *curve);

struct swings curve_swings(const struct curve *curve, double min_pa);

/* Keeps alternating peaks and troughs, each at least `min_pa` from the one before. */
void curve_thin_turns(struct curve *curve, double min_pa);

/* Of turns that were thinned, or NAN. `steadier` receives the more regular of the two trains. */
double curve_rate_bpm(const struct curve *curve, double min_width_s, struct train *steadier);
