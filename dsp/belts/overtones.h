/*
 * Tells a heartbeat's own rate from its harmonics. A beat that makes the chest ring, or that has
 * two humps, is often largest at two to four times its rate.
 */
#pragma once

#include "dsp/belts/spectrum.h"

#define HEART_MIN_RATE_BPM 42.0
#define HEART_MAX_RATE_BPM 240.0
#define HEART_BAND_TOP_BPM 300.0

/* Of a line in a whole stretch. Noise seldom passes 6; in a shorter stretch it rises higher. */
#define HEART_MIN_PROMINENCE 9.0
/* Enough where a line is expected, and not searched for. */
#define HEART_FAINT_PROMINENCE 3.5

/* The line at about this rate. */
struct spectral_line overtones_line_near(const struct spectrum *spectrum, double rate_bpm);

/* The size of a beat at this rate. A sharp one has much of it in its harmonics. */
double overtones_beat_size(const struct spectrum *spectrum, double rate_bpm);

/*
 * The rate that a line is a harmonic of, or its own. NAN if it may be a harmonic, but the other
 * lines do not show of what. The spectrum must be one that the breathing has been taken out of.
 */
double overtones_beat_bpm(const struct spectrum *spectrum, struct spectral_line line);

/* Whether there is any line that a slower beat, with a harmonic at this one, would have too. */
bool overtones_suggest_slower(const struct spectrum *spectrum, struct spectral_line line,
                              double least_bpm /* of a beat that can be told from the breathing */);

enum {
    OVERTONES_MEMORY_PHASES = 10 /* five minutes */
};

/* What the latest phases found, given out or not. Start with all zero. */
struct overtones_memory {
    double rates_bpm[OVERTONES_MEMORY_PHASES];
    int next;
};

/*
 * Remembers a phase's rate, which may be NAN. Returns it, or NAN if it is a multiple of what the
 * phases before it found. A heart that does double its rate is given again within five minutes.
 */
double overtones_follow(struct overtones_memory *memory, double rate_bpm);
