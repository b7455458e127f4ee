/* A repeating cycle: its shape, and when each turn of it began. */
#pragma once

#include "dsp/oxygen/shape.h"
#include "dsp/oxygen/whitener.h"

struct cycle {
    double period_ticks; /* of one turn */
    struct shape shape;
    struct whitener whitener;
    struct turn turns[MAX_TURNS]; /* oldest first; the last is still under way */
    int count;
    int age_ticks;      /* for which the shape has matured */
    double usual_error; /* of the shapes that went into it */
};

/* How large the cycle is in the signal, relative to its learnt shape. */
struct fit {
    double gain, error;
};

/* Learns the cycle of about that period, which must fit into the past at least five times. */
void cycle_learn(struct cycle *cycle, struct past slope, double period_ticks);

/* Times the turns in the `ticks` that have gone by, and checks them against the shape. */
struct fit cycle_follow(struct cycle *cycle, struct past slope, int ticks);

/*
 * Averages the period afresh, and adds the `ticks` that have gone by to the shape. That remembers
 * far more than the past holds, so a patient who falls into step for some minutes is not learnt.
 */
void cycle_mature(struct cycle *cycle, struct past slope, int ticks);

/*
 * The size of the change in a phase's pressure, from two turns before. This needs no shape, so it
 * is not fooled by a shape that holds some of a patient who has left. `slope` ends the history.
 */
float cycle_novelty_pa(const struct cycle *cycle, struct past slope);

/* Splits the slope into the cycle's part and the rest. Each is slope.count long. */
void cycle_split(const struct cycle *cycle, struct past slope, float *own, float *rest);
