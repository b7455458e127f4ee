#include "dsp/belts/flow.h"

#include <math.h>

#include "base/civil.h"
#include "dsp/belts/stretch.h"

/* This many harmonics hold all but a few percent of real breathing's flow. */
static const double HARMONICS = 10;
/* The derivative raises noise with frequency, so even the fastest breathing gets no more. */
static const double MAX_CUTOFF_BPM = 4 * MINUTE_S;
/* Near this harmonic, breathing's flow is as large as a usual heartbeat's. Below it a full notch
 * would take out more breath than heart. */
static const double EVEN_HARMONIC = 5.5;
static const double USUAL_RATE_BPM = 15;

static void design(struct fir *filter, double breath_bpm, double heart_bpm)
{
    double cutoff_bpm = fmin(HARMONICS * breath_bpm, MAX_CUTOFF_BPM);
    fir_design(filter, FLOW_REACH_TICKS - 1, 0, cutoff_bpm / TICKS_PER_MINUTE);
    for (int n = 1; n * heart_bpm < cutoff_bpm + breath_bpm; n++)
        fir_notch(filter, n * heart_bpm / TICKS_PER_MINUTE,
                  1 / (1 + pow(EVEN_HARMONIC * breath_bpm / (n * heart_bpm), 3)));
}

void flow_filter_init(struct fir *filter)
{
    design(filter, USUAL_RATE_BPM, NAN);
}

void flow_filter_tune(struct fir *filter, const struct phase *phase)
{
    if (!isnan(phase->rate_bpm))
        design(filter, phase->rate_bpm, phase->heart_rate_bpm);
}

double flow_at(const struct fir *filter, const float *volume)
{
    return (fir_at(filter, volume + 1) - fir_at(filter, volume - 1)) * BELTS_TICK_HZ / 2;
}
