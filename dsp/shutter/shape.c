#include "dsp/shutter/shape.h"

#include <math.h>

/* Shares of the flow. A relaxed curve may sag a little, but never bulges, ripples, rises or lags.
 */
static const double MOST_SAG = 0.04;
static const double MOST_BULGE = 0.02;
static const double MOST_RIPPLE = 0.04;
static const double MOST_RISE = 0.04;
static const double MOST_SHORTFALL = 0.025;
/* By now even a slow shutter is open, and the air is up to speed. */
static const double OPEN_S = 0.063;
/* Standard errors beyond which noise is no explanation, at any of a trial's many points. */
static const double SURELY = 4.5;
/* Twice the compliance of an emphysematous chest: flow that falls this slowly is being kept up. */
static const double MOST_COMPLIANCE_L_PA = 0.005;
/* The first tangent spans this: the steep stretch lasts little longer. */
static const double TANGENT_S = 0.008;
/* Tangents are lengthened until noise moves them less than this, or it would pass for a split. */
static const double TANGENT_PRECISION = 0.01;

static double calm_noise_l_s(const struct decay *decay)
{
    return decay->noise_l_s / sqrt(2 * DECAY_CALM_S * decay->trace.rate_hz);
}

static bool rises_again(const struct decay *decay)
{
    double margin_l_s = MOST_RISE * decay->peak_flow_l_s + SURELY * M_SQRT2 * calm_noise_l_s(decay);
    double lowest_l_s = decay->peak_flow_l_s;
    int step = trace_samples(&decay->trace, DECAY_CALM_S);
    for (int i = decay->peak + step; i < decay->to; i += step) {
        double flow_l_s = decay_calm_flow(decay, i);
        if (flow_l_s > lowest_l_s + margin_l_s)
            return true;
        lowest_l_s = fmin(lowest_l_s, flow_l_s);
    }
    return false;
}

/* How far the flow lies above the line, on average, from sample `from` up to `to`. */
static double excess_l_s(const struct decay *decay, const struct decay_line *fit, int from, int to)
{
    double sum = 0;
    for (int i = from; i < to; i++) {
        double flow_l_s = decay->trace.flow_l_s[i];
        sum += flow_l_s * (1 + fit->bend * flow_l_s) - fit->line.intercept -
               fit->line.slope * decay->volume_l[i];
    }
    return sum / (to - from);
}

static bool ripples(const struct decay *decay, const struct decay_line *fit, double flow_l_s)
{
    int width = trace_samples(&decay->trace, 2 * DECAY_CALM_S);
    for (int to = decay->to; to - width >= decay->from; to -= width) {
        double off_l_s = excess_l_s(decay, fit, to - width, to);
        /* A sag lies twice as far above the line at its ends as below it in the middle. */
        double most_share = off_l_s > 0 ? MOST_RIPPLE : MOST_RIPPLE / 2;
        if (fabs(off_l_s) > most_share * flow_l_s + SURELY * calm_noise_l_s(decay))
            return true;
    }
    return false;
}

/* Compares the middle third with the outer two, which finds a slow push under much noise. */
static bool bows(const struct decay *decay, const struct decay_line *fit, double flow_l_s)
{
    int third = (decay->to - decay->from) / 3;
    double outer_l_s = (excess_l_s(decay, fit, decay->from, decay->from + third) +
                        excess_l_s(decay, fit, decay->to - third, decay->to)) /
                       2;
    double bulge_l_s = excess_l_s(decay, fit, decay->from + third, decay->to - third) - outer_l_s;
    double noise_l_s = SURELY * decay->noise_l_s * sqrt(1.5 / third);
    return bulge_l_s > fmax(MOST_BULGE * flow_l_s, noise_l_s) ||
           -bulge_l_s > fmax(MOST_SAG * flow_l_s, noise_l_s);
}

/*
 * A push that sets in at the opening leaves a straight line, but one that the flow reaches late.
 * So does a sluggish shutter, which is told apart by the pressure that it still holds back.
 */
static bool lags(const struct decay *decay, const struct decay_line *fit, double flow_l_s)
{
    const struct shutter_trace *trace = &decay->trace;
    int from = trace_samples(trace, OPEN_S);
    int to = from + trace_samples(trace, 2 * DECAY_CALM_S);
    if (to > decay->to)
        return false;
    double then_l_s = decay_calm_flow(decay, (from + to) / 2);
    double occlusion_pa = trace_smooth(trace, trace->pressure_pa, (from + to) / 2, DECAY_CALM_S) -
                          shutter_tube_resistance(decay->tube, then_l_s) * then_l_s;
    double steady_l_s = fmax(0, occlusion_pa) / decay->pressure_pa * fit->line.intercept;
    return -excess_l_s(decay, fit, from, to) - steady_l_s >
           MOST_SHORTFALL * flow_l_s + SURELY * calm_noise_l_s(decay);
}

bool shape_shows_effort(const struct decay *decay)
{
    struct decay_line fit = decay_fit(decay, decay->from, decay->to);
    double flow_l_s = decay_calm_flow(decay, decay->from);
    bool kept_up = !(fit.compliance_l_pa > 0 && fit.compliance_l_pa < MOST_COMPLIANCE_L_PA);
    return kept_up || rises_again(decay) || ripples(decay, &fit, flow_l_s) ||
           bows(decay, &fit, flow_l_s) || lags(decay, &fit, flow_l_s);
}

/* Adds the tangent that starts at `from`. False if too little of the curve is left for one. */
static bool add_tangent(const struct decay *decay, int from, struct shutter_tangents *tangents)
{
    /* A late tangent is extended back a long way, so it needs a long base. */
    int width = (int)fmax(trace_samples(&decay->trace, TANGENT_S), from - decay->peak) + 1;
    for (; from + width <= decay->to; width += 1 + width / 4) {
        struct decay_line fit = decay_fit(decay, from, from + width);
        if (decay->noise_l_s * fit.line.intercept_error < TANGENT_PRECISION * fit.line.intercept) {
            tangents->volume_l[tangents->count] = decay->volume_l[from + width / 2];
            tangents->resistance_pa_s_l[tangents->count++] = fit.resistance_pa_s_l;
            return true;
        }
    }
    return false;
}

void shape_split_airways(const struct decay *decay, struct shutter_trial *trial)
{
    struct shutter_tangents *tangents = &trial->tangents;
    int least_step = trace_samples(&decay->trace, TANGENT_S / 4);
    for (int at = decay->peak;
         tangents->count < SHUTTER_MAX_TANGENTS && add_tangent(decay, at, tangents);)
        at += least_step + (at - decay->peak) / 5;

    /* Before the lowest, the tangents show the air gathering speed, not the airways. */
    double lowest = NAN;
    double highest = NAN;
    for (size_t i = 0; i < tangents->count; i++) {
        double resistance = tangents->resistance_pa_s_l[i];
        if (i == 0 || resistance < lowest)
            lowest = highest = resistance;
        highest = fmax(highest, resistance);
    }
    trial->central_pa_s_l = lowest;
    trial->small_airways_pa_s_l = highest - lowest;
}
