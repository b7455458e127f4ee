#include "dsp/oxygen/uneven.h"

#include <math.h>
#include <string.h>

#include "dsp/oxygen/cycle.h"
#include "dsp/oxygen/wave.h"

/* Of its size. A machine that leaves less is nearly alone in the signal, which shows its size. */
static const double ALONE_LEAVES = 0.2;
/* Of its usual size: with less, it has stopped. */
static const double LEAST_GAIN = 0.3;
/* Anything fainter is the sensor's noise. */
static const double LEAST_USUAL_GAIN = 0.05;
/* The jitter was measured from a few turns, and too little loses the machine. */
static const double FREEDOM = 1.3;

void uneven_follow(struct uneven *uneven, const struct transforms *transforms, struct warp *warp,
                   struct past slope, int ticks)
{
    /* The longer the slope, the less a part of a turn passes for the sensor's offset. */
    float centred[WARP_MAX_TICKS];
    int count = slope.count < WARP_MAX_TICKS ? slope.count : WARP_MAX_TICKS;
    wave_centre(slope.now - count, count, centred);
    int wanted = LEAD_TICKS + ticks > UNEVEN_MIN_TICKS ? LEAD_TICKS + ticks : UNEVEN_MIN_TICKS;
    struct past fitted = {centred + count, count < wanted ? count : wanted};
    struct past phase = {fitted.now, ticks};

    struct pattern pattern = {.period_ticks = uneven->period_ticks,
                              .jitter = FREEDOM * uneven->jitter};
    harmonics_tabulate(transforms, &uneven->shape, cycle_harmonics(uneven->period_ticks),
                       &pattern.table);
    for (int i = 0; i < pattern.table.points + 3; i++)
        pattern.table.values[i] *= (float)uneven->usual_gain;
    warp_fit(warp, &pattern, fitted);
    for (int i = 0; i < fitted.count; i++)
        uneven->own[WARP_MAX_TICKS - fitted.count + i] = warp->own[i] / (float)uneven->usual_gain;

    /* Free timing fits some of the breathing too, so beside a patient the size seems too large. */
    double growth = warp_gain(warp, phase);
    double gain = growth * uneven->usual_gain;
    if (gain > LEAST_USUAL_GAIN && warp_left(warp, phase, growth) < ALONE_LEAVES)
        uneven->gain = uneven->usual_gain = gain;
    else
        uneven->gain = growth > LEAST_GAIN ? fmin(gain, uneven->usual_gain) : 0;
}

void uneven_render(const struct uneven *uneven, int count, float *own)
{
    for (int i = 0; i < count; i++)
        own[i] = (float)uneven->gain * uneven->own[WARP_MAX_TICKS - count + i];
}
