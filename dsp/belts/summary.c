#include "dsp/belts/summary.h"

#include <math.h>

#include "base/memory.h"
#include "base/stats.h"

/* More than this share of the phases with breathing must be this near the median heart rate. */
static const double MIN_AGREEING = 0.3;
static const double AGREEMENT = 0.15;

static size_t add(double *values, size_t count, double value)
{
    values[count] = value;
    return count + !isnan(value);
}

/* The mean of the rates near the median. Those of the first `weak` may agree, but do not choose. */
static double agreed_rate(double *rates, size_t count, size_t weak, size_t chances)
{
    double median = stats_median(rates + weak, count - weak);
    double sum = 0, agreeing = 0;
    for (size_t i = 0; i < count; i++) {
        if (fabs(rates[i] - median) < AGREEMENT * median) {
            sum += rates[i];
            agreeing++;
        }
    }
    return agreeing > MIN_AGREEING * (double)chances ? sum / agreeing : NAN;
}

struct belts_summary belts_summarise(const struct belts_phase *phases, size_t count)
{
    AUTO(free) double *rates = memory_new(3 * count + 1, sizeof *rates);
    double *hearts = rates + count, *volumes = hearts + count;
    struct belts_summary summary = {0};
    size_t with_volume = 0, in_use = 0;
    for (const struct belts_phase *at = phases; at < phases + count; at++) {
        summary.with_rate = add(rates, summary.with_rate, at->phase.rate_bpm);
        summary.with_heart_rate = add(hearts, summary.with_heart_rate, at->phase.heart_rate_bpm);
        with_volume = add(volumes, with_volume, at->calibrated ? at->tidal_volume : NAN);
        in_use += at->phase.state == THERAPY_IN_USE;
    }
    summary.rate_bpm = stats_median(rates, summary.with_rate);
    /* The first phase has half the evidence, and the second looks at its samples again. */
    size_t weak = count > 1 && !isnan(phases[0].phase.heart_rate_bpm);
    summary.heart_rate_bpm = agreed_rate(hearts, summary.with_heart_rate, weak, in_use);
    summary.tidal_volume_l = stats_median(volumes, with_volume);
    return summary;
}
