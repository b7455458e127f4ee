/* Takes the machine's ripple out of each phase: by the flow if that shows it, or else by its shape.
 */
#pragma once

#include "dsp/oxygen/flow.h"
#include "dsp/oxygen/machine.h"
#include "dsp/oxygen/ripple_filter.h"

struct ripple {
    struct machine machine;
    struct ripple_filter filter;
    /*
     * With a flow sensor, the slope in which the machine is followed: the flow's prediction, or the
     * pressure where there was none. So the machine is known when the flow sensor fails.
     */
    float followed[HISTORY_TICKS];
    int predicted_ticks;           /* at its end, without a break */
    bool is_refuted;               /* the last prediction, by the machine's known shape */
    struct sameness rest_sameness; /* of what the flow leaves */
};

/* One phase. Sizes are those of the pressure: see wave_size(). */
struct separation {
    float rest[MAX_WAVE_TICKS]; /* the slope without the ripple: `lead` ticks, and then the phase */
    int lead;
    double ripple_pa;      /* 0 unless a machine is heard */
    double swing_pa;       /* from trough to peak; NAN unless a machine is heard */
    double leftover_pa;    /* the most that the machine leaves in `rest` */
    double unexplained_pa; /* what no change in the size of its turns accounts for, or INFINITY */
    double turn_s;         /* NAN until learnt */
    bool from_flow;
    bool machine_alone; /* `rest` is only what its odd turns leave */
    bool changed;       /* the machine or the tubing, suddenly and within the phase */
    bool machine_like;  /* if `rest` seems to be breathing, it may as well be a machine */
    double alike_s;     /* for how long it has been so */
};

/* What the sensors gave. Each `now` is the end of HISTORY_TICKS of slope. */
struct ripple_input {
    const float *now;
    int ticks, lead;        /* of the phase, and of calm signal before it */
    bool was_empty;         /* nobody was on the tubing in the phase before */
    const float *flow_now;  /* FLOW_AHEAD_TICKS later; NULL without a flow sensor */
    bool flow_shows_ripple; /* it was rippling, and had no gaps of its own */
    double flow_noise;
};

/* On a ripple that is all zero. */
void ripple_init(struct ripple *ripple, const struct oxygen_settings *settings,
                 double sample_rate_hz);
void ripple_finish(struct ripple *ripple);

/* Call one of these two after each phase. The second is for one that is too damaged to analyse. */
void ripple_separate(struct ripple *ripple, const struct ripple_input *input,
                     struct separation *separation);
void ripple_skip(struct ripple *ripple, const struct ripple_input *input);

/* For a supply that has no ripple. */
void ripple_assume_none(const struct ripple_input *input, struct separation *separation);
