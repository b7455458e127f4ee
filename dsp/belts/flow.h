/*
 * Flow: the derivative of the volume, without noise and heartbeat. Stopping everything above 2/3 Hz
 * would be safe from any heart, but loses a quarter of real breathing's flow, and all of it at
 * 40/min. So the filter follows the two rates.
 */
#pragma once

#include "dsp/belts/results.h"
#include "dsp/fir.h"

enum {
    FLOW_REACH_TICKS = 3 * BELTS_TICK_HZ, /* each way */
};

void flow_filter_init(struct fir *filter);

/* A phase without a breathing rate leaves the filter as it is. */
void flow_filter_tune(struct fir *filter, const struct phase *phase);

/* Per second. NAN if any volume within reach is. */
double flow_at(const struct fir *filter, const float *volume);
