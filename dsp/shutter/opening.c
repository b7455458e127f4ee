#include "dsp/shutter/opening.h"

#include <math.h>

#include "base/stats.h"

/* A real shutter takes about 50 ms to open, so it starts and ends within this of the fall. */
static const double TRAVEL_S = 0.08;
/* Short enough to keep a corner, long enough to tame the noise of a fast sensor. */
static const double SHARP_S = 0.002;
static const double CALM_S = 0.006;
/* 300 Pa drives this through the narrowest airways that the test is for. */
static const double LEAST_FLOW_L_S = 0.1;
/* Flow or pressure under this share of its height has not begun. */
static const double ONSET_SHARE = 0.03;
/* Nor has flow within this many standard deviations of its noise. */
static const double NOISE_MARGIN = 2.5;
/* Pressure under this share of its height has started to fall, whatever the flow sensor says. */
static const double FALLING_SHARE = 0.9;
/* The climb of the pressure is straight over this long. */
static const double CLIMB_S = 0.04;
/* Averages the flow sensor's noise down, and fits in the shortest occlusion that is accepted. */
static const double ZERO_S = 0.15;
/* Longer than the memory of any sensor that is quick enough for the test. */
static const double NOISE_MEAN_S = 0.01;
enum {
    NOISE_MEANS = 15 /* as many as ZERO_S holds */
};

static double highest_pressure(const struct shutter_trace *trace, int from, int to, double reach_s)
{
    double highest = 0;
    int step = trace_samples(trace, reach_s / 4);
    for (int i = to; i >= from && i >= 0; i -= step)
        highest = fmax(highest, trace_smooth(trace, trace->pressure_pa, i, reach_s));
    return highest;
}

/* The mean flow over the stretch that ends at sample `at`. */
static double flow_before(const struct shutter_trace *trace, int at, double duration_s)
{
    int count = (int)fmin(at + 1, trace_samples(trace, duration_s));
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += trace->flow_l_s[at - i];
    return sum / count;
}

/*
 * Noise that a sensor's filter has smoothed looks small from one sample to the next, but averages
 * out slowly. This is the white noise that would leave as much in a short mean of the closed flow.
 */
static double slow_noise_l_s(const struct shutter_trace *trace, int at, double duration_s)
{
    int width = trace_samples(trace, NOISE_MEAN_S);
    double means[NOISE_MEANS];
    int count = (int)fmin(NOISE_MEANS, duration_s * trace->rate_hz / width - 1);
    for (int i = 0; i < count; i++)
        means[i] = flow_before(trace, at - (i + 1) * width + 1, NOISE_MEAN_S);
    return count > 1 ? stats_deviation(means, count) * sqrt(width) : 0;
}

static int find_onset(const struct shutter_trace *trace, int fall, double flow_l_s,
                      double occlusion_pa)
{
    int earliest = (int)fmax(0, fall - trace_samples(trace, TRAVEL_S));
    double zero_l_s = flow_before(trace, earliest, CLIMB_S);
    double noise_l_s = trace_noise(
        trace->flow_l_s, (int)fmax(0, earliest - trace_samples(trace, CLIMB_S)), earliest);
    double moving_share = fmax(ONSET_SHARE, NOISE_MARGIN * noise_l_s / fabs(flow_l_s));
    int at = fall;
    while (at > earliest && (trace->pressure_pa[at] < FALLING_SHARE * occlusion_pa ||
                             (trace->flow_l_s[at] - zero_l_s) / flow_l_s > moving_share))
        at--;
    return at;
}

/*
 * The pressure may still be climbing, so a mean would read low and one sample would be noisy: a
 * line through the climb is neither. Just after the climb ends the line runs past the true height,
 * so it may not rise far above the samples.
 */
static double climbed_to(const struct shutter_trace *trace, int at)
{
    int guard = trace_samples(trace, SHARP_S);
    int from = (int)fmax(0, at - trace_samples(trace, CLIMB_S));
    struct line_sums sums = {0};
    for (int i = from; i <= at - guard; i++)
        line_add(&sums, i - at, trace->pressure_pa[i]);
    if (sums.count < 3)
        return trace->pressure_pa[at];
    struct line climb = line_fit(&sums);
    double seen_pa = highest_pressure(trace, from, at - guard, SHARP_S);
    return fmin(climb.intercept, seen_pa + fmax(0, climb.slope) * guard);
}

/* Behind a slow shutter the pressure sags before any flow shows: the opening is where it crests. */
static double pressure_at(const struct shutter_trace *trace, int at)
{
    double crest_pa = 0;
    int earliest = (int)fmax(0, at - trace_samples(trace, TRAVEL_S / 2));
    for (int i = at; i >= earliest; i -= trace_samples(trace, SHARP_S))
        crest_pa = fmax(crest_pa, climbed_to(trace, i));
    return crest_pa;
}

/* The first sample from which the shutter, and not just the tube, held the pressure back. */
static int find_closing(const struct shutter_tube *tube, const struct shutter_trace *trace,
                        const struct opening *opening)
{
    int step = trace_samples(trace, SHARP_S / 2);
    int at = opening->at;
    for (; at > 0; at -= step) {
        double flow_l_s = fabs(trace_smooth(trace, trace->flow_l_s, at, CALM_S));
        double occlusion_pa = trace_smooth(trace, trace->pressure_pa, at, CALM_S) -
                              shutter_tube_resistance(tube, flow_l_s) * flow_l_s;
        if (occlusion_pa < ONSET_SHARE * opening->pressure_pa)
            return at;
    }
    return 0;
}

/*
 * Pressure that is tapped inside a test lung falls only as that empties, long after the opening.
 * More flow before the fall than after it is no leak, so the opening lies further back.
 */
static int back_to_flow(const struct shutter_trace *trace, int fall, double flow_l_s)
{
    int step = trace_samples(trace, TRAVEL_S / 4);
    while (fall > step && flow_before(trace, fall - step, TRAVEL_S / 4) / flow_l_s > 1)
        fall -= step;
    return fall;
}

bool opening_find(const struct shutter_tube *tube, const struct shutter_trace *trace, int fall,
                  struct opening *opening)
{
    int travel = trace_samples(trace, TRAVEL_S);
    int open = (int)fmin(trace->count - 1, fall + travel / 2.0);
    double flow_l_s = flow_before(trace, open, TRAVEL_S / 4);
    if (fabs(flow_l_s) < LEAST_FLOW_L_S)
        return false;
    fall = back_to_flow(trace, fall, flow_l_s);
    double occlusion_pa = highest_pressure(trace, fall - travel, fall, SHARP_S);
    opening->direction = copysign(1, flow_l_s);
    opening->at = find_onset(trace, fall, flow_l_s, occlusion_pa);
    opening->pressure_pa = pressure_at(trace, opening->at);

    int closed = find_closing(tube, trace, opening);
    opening->occlusion_s = (opening->at + 1 - closed) / trace->rate_hz;
    opening->seen_whole = closed > 0 || !trace->after_gap;
    opening->highest_pa = highest_pressure(trace, closed, opening->at, CALM_S);
    opening->zero_l_s = flow_before(trace, opening->at, fmin(ZERO_S, opening->occlusion_s / 2));
    opening->noise_l_s = slow_noise_l_s(trace, opening->at, opening->occlusion_s);
    return true;
}
