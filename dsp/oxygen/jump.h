/*
 * Sudden changes of a known machine: it starts or stops, its flow is set anew, or the tube is
 * kinked. The shape stays, and the timing and the size jump.
 */
#pragma once

#include "dsp/oxygen/cycle.h"

struct jump {
    bool found;
    double start; /* of the first cycle after it, in ticks from now */
    double gain;  /* from then on; 0 if the shape is no longer in the signal */
};

/* Whether another timing and gain explain the latest cycles far better than those being followed.
 */
struct jump jump_find(const struct cycle *cycle);

/*
 * Whether the latest cycles have the shape, but each comes early or late as a whole. That is an
 * even breather. Breathing beside a machine does not move all of the machine's harmonics together.
 */
bool jump_in_every_cycle(const struct cycle *cycle);
