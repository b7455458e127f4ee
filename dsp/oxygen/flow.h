/* The flow sensor's signal, phase by phase: its mean, and whether it can show a machine's ripple.
 */
#pragma once

#include "dsp/oxygen/ticks.h"

struct flow {
    /*
     * Of the flow to the power 1.5. Pressure goes with the flow in a tube and with its square in
     * the prongs, so this is nearly in proportion to it.
     */
    struct ticks ticks;
    /* Of the current phase's samples. */
    size_t samples, known;
    double sum_l_min;
    float first_l_min;
    bool moved;
};

struct flow_summary {
    double mean_l_min; /* NAN if most samples were unknown */
    bool frozen;       /* they were all the same */
    bool pulsed;       /* by a demand valve, whose pulses are the breaths */
    bool rippling;     /* it ran throughout, and moved by more than its noise */
    double noise;      /* RMS of one tick, in the unit of `ticks` */
};

void flow_init(struct flow *flow, const struct oxygen_settings *settings, double sample_rate_hz);

/* As ticks_add(), for just the samples that the pressure took. Any of them may be NAN. */
void flow_add(struct flow *flow, double at, const float *samples_l_min, size_t count);

/* Call when the pressure's phase is full. `ticks` then holds it until the next phase is started. */
struct flow_summary flow_end_phase(struct flow *flow);

void flow_start_phase(struct flow *flow);
