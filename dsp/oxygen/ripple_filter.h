/*
 * Predicts the ripple in the pressure from the flow, by a short filter that is fitted by least
 * squares. All its weights have one sign, as those of tubing and a humidifier do. So it can only
 * scale, delay and smooth the flow. To cancel the patient, it would have to amplify the trace of
 * their breaths in the flow far more than the ripple.
 */
#pragma once

#include "dsp/oxygen/ticks.h"

enum {
    FILTER_DELAYS = 2 * FLOW_AHEAD_TICKS + 1,
    FILTER_BANK = FILTER_DELAYS + 2, /* with two fading tails */
    FILTER_INPUTS = 2 * FILTER_BANK, /* a direct sensor has each again, without its slow part */
    FILTER_WARM_TICKS = 5 * TICK_HZ, /* before a phase, in which the tails settle */
    FILTER_SPANS = 3,                /* of the past that are fitted: see SPANS */
};

/* Weighted sums of products. The pressure comes after the inputs. */
struct products {
    double of[FILTER_INPUTS + 1][FILTER_INPUTS + 1];
};

struct ripple_filter {
    int count; /* of inputs in use */
    struct products spans[FILTER_SPANS];
    double weights[FILTER_INPUTS];

    /* Working space, too large for the stack. */
    float inputs[FILTER_INPUTS + 1][FILTER_WARM_TICKS + MAX_PHASE_TICKS];
};

/* On a filter that is all zero. */
void ripple_filter_init(struct ripple_filter *filter, const struct oxygen_settings *settings);

/*
 * Fits the filter anew with one more phase, and returns whether the tubing has changed. Both slopes
 * are read from FILTER_WARM_TICKS before it. The flow runs FLOW_AHEAD_TICKS ahead.
 */
bool ripple_filter_learn(struct ripple_filter *filter, struct past pressure, const float *flow_now);

/* The ripple's slope in one phase. */
void ripple_filter_predict(struct ripple_filter *filter, struct past flow, float *ripple);

/* The RMS of the pressure that white noise of one unit in the flow makes, in Pa. */
double ripple_filter_noise_gain(struct ripple_filter *filter);
