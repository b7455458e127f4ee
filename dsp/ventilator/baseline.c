#include "dsp/ventilator/baseline.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"

enum {
    /* The tail's slope is taken between two means of this many samples: 50 ms each. */
    SPAN = BASELINE_SAMPLES / 4
};

/* From the middle of the latest mean to the end of the sample now being gathered, in samples. */
static const double AHEAD = SPAN / 2.0 + 1;
/* A tail's slope falls by no more than this with each sample, so one noisy slope cannot end it. */
static const double RISE_KEPT = 0.85;

void baseline_restart(struct flow_baseline *baseline)
{
    baseline->fresh = baseline->gathered = 0;
    baseline->sum = baseline->filled_s = 0;
}

static void follow_tail(struct flow_baseline *baseline)
{
    const double *latest = baseline->samples + BASELINE_SAMPLES - SPAN;
    double level = stats_mean(latest, SPAN);
    double rise = fmax(0, level - stats_mean(latest - SPAN, SPAN)) / SPAN;
    /* Flow under its recent mean is a new breath out, whose tail has yet to show its slope. */
    double recent = stats_mean(latest + SPAN - baseline->fresh, baseline->fresh);
    if (baseline->fresh == 2 * SPAN || level < recent) {
        baseline->tail_rise = rise;
        baseline->tail = INFINITY;
    }
    baseline->tail_rise = stats_clamp(rise, RISE_KEPT * baseline->tail_rise, baseline->tail_rise);
    baseline->tail =
        fmin(baseline->tail + baseline->tail_rise, level + AHEAD * baseline->tail_rise);
}

void baseline_learn(struct flow_baseline *baseline, double flow_l_min, double step_s,
                    double learn_s)
{
    baseline->sum += flow_l_min;
    baseline->gathered++;
    baseline->filled_s += step_s;
    /* Early rather than late, so that all 16 are new by the time that listening starts. */
    if (baseline->filled_s + step_s <= learn_s / BASELINE_SAMPLES)
        return;
    baseline->filled_s -= learn_s / BASELINE_SAMPLES;
    memmove(baseline->samples, baseline->samples + 1, (BASELINE_SAMPLES - 1) * sizeof(double));
    baseline->samples[BASELINE_SAMPLES - 1] = baseline->sum / baseline->gathered;
    baseline->sum = baseline->gathered = 0;
    baseline->fresh += baseline->fresh < BASELINE_SAMPLES;
    baseline->leak = stats_mean(baseline->samples, BASELINE_SAMPLES);
    if (baseline->fresh >= 2 * SPAN)
        follow_tail(baseline);
}

double baseline_flow_l_min(const struct flow_baseline *baseline)
{
    return fmax(baseline->leak, baseline->tail);
}
