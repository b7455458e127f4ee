/* The flow that follows the opening: its peak, and its fall against the volume breathed out. */
#pragma once

#include "dsp/shutter/opening.h"

/* No sample later than this after the opening is looked at. */
#define DECAY_S 0.8
/* A mean that reaches this far each way spans one period of 50 Hz hum. */
#define DECAY_CALM_S 0.01

struct decay {
    const struct shutter_tube *tube;
    struct shutter_trace
        trace; /* from the opening; its flow is zeroed, positive and owned by the decay */
    float *volume_l;
    double pressure_pa; /* at the opening */
    double noise_l_s;
    int peak;
    double peak_flow_l_s;
    int from, to; /* the stretch that is straight if the person is relaxed */
};

/* A line of flow against volume, and the lung that would draw it. */
struct decay_line {
    struct line line;
    double bend; /* flow * (1 + bend * flow) is what a tube of constant resistance would pass */
    double resistance_pa_s_l, compliance_l_pa;
};

void decay_init(struct decay *decay, const struct shutter_tube *tube,
                const struct shutter_trace *trace, const struct opening *opening);
void decay_finish(struct decay *decay);

/* The mean flow within DECAY_CALM_S of a sample. */
double decay_calm_flow(const struct decay *decay, int at);

/* Through the samples from `from` up to `to`. */
struct decay_line decay_fit(const struct decay *decay, int from, int to);

/* Through as much of the straight part as the noise calls for. */
struct decay_line decay_straight_part(const struct decay *decay);
