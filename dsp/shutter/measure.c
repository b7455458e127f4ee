#include "dsp/shutter/measure.h"

#include <math.h>

#include "base/cleanup.h"
#include "dsp/shutter/shape.h"

/* Pressure needs this long to even out between the mouth and the alveoli. */
static const double LEAST_OCCLUSION_S = 0.2;
/* Just under the lowest pressure at which any opening rule fires. */
static const double LEAST_PRESSURE_PA = 250;
/* A good sensor's own error: a reading this near the limit has not passed it. */
static const double PRESSURE_TOLERANCE = 1.01;
/* More flow than this against the closed shutter is not the sensor's offset. */
static const double MOST_LEAK_L_S = 0.25;
/* A shorter straight part cannot be told from a curve. */
static const double LEAST_STRAIGHT_S = 0.03;
/* A compliance with a larger standard error is a guess. */
static const double WORST_SLOPE_PRECISION = 0.15;
/* The plot shows the end of the climb, the peak and the straight part. */
static const double CURVE_BEFORE_S = 0.1;
static const double CURVE_AFTER_S = 0.4;

static const struct {
    const char *reason, *advice;
} verdicts[] = {
    [SHUTTER_ACCEPTED] = {NULL, NULL},
    [SHUTTER_TOO_SHORT] = {"too_short", "Let the pressure build more slowly: rest against the "
                                        "closed shutter for about half a second."},
    [SHUTTER_PRESSURE_HIGH] = {"pressure_too_high",
                               "Do not blow: breathe in, then let the chest fall by itself."},
    [SHUTTER_PRESSURE_LOW] = {"pressure_too_low",
                              "Breathe in more deeply, then relax fully against the shutter."},
    [SHUTTER_LEAK] = {"leak", "Air escaped while the shutter was closed: check its seal, and the "
                              "zero of the flow sensor."},
    [SHUTTER_EFFORT] = {"effort", "Stay relaxed when the shutter opens: let the air go, and "
                                  "neither push nor hold back."},
    [SHUTTER_INCOMPLETE] = {"incomplete", "Part of the trial is missing: stay on the mouthpiece, "
                                          "and record until a second after the opening."},
    [SHUTTER_CLIPPED] = {"clipped", "A sensor reached the end of its range: lower the opening "
                                    "pressure, or fit a sensor with a wider range."},
    [SHUTTER_NOISY] = {"noisy", "The flow is too small for the sensor's noise: raise the opening "
                                "pressure, and check the wiring."},
    [SHUTTER_IMPLAUSIBLE] = {"implausible", "The tube alone would pass less flow than this: check "
                                            "its resistance, and the units of both sensors."},
};

const char *shutter_reason(enum shutter_verdict verdict)
{
    return verdicts[verdict].reason;
}

const char *shutter_advice(enum shutter_verdict verdict)
{
    return verdicts[verdict].advice;
}

static enum shutter_verdict check_occlusion(const struct shutter_settings *settings,
                                            const struct shutter_trace *trace,
                                            const struct opening *opening)
{
    if (opening->highest_pa > PRESSURE_TOLERANCE * shutter_pressure_limit_pa(settings))
        return SHUTTER_PRESSURE_HIGH;
    if (opening->occlusion_s < LEAST_OCCLUSION_S)
        return opening->seen_whole ? SHUTTER_TOO_SHORT : SHUTTER_INCOMPLETE;
    if (opening->pressure_pa < LEAST_PRESSURE_PA)
        return SHUTTER_PRESSURE_LOW;
    if (trace->clipped_at >= opening->at)
        return SHUTTER_CLIPPED;
    return fabs(opening->zero_l_s) > MOST_LEAK_L_S ? SHUTTER_LEAK : SHUTTER_ACCEPTED;
}

static enum shutter_verdict measure_decay(const struct decay *decay, struct shutter_trial *trial)
{
    if (decay->to - decay->from < trace_samples(&decay->trace, LEAST_STRAIGHT_S))
        return SHUTTER_INCOMPLETE;
    if (shape_shows_effort(decay))
        return SHUTTER_EFFORT;
    struct decay_line fit = decay_straight_part(decay);
    if (decay->noise_l_s * fit.line.slope_error > WORST_SLOPE_PRECISION * -fit.line.slope)
        return SHUTTER_NOISY;
    double by_peak = decay->pressure_pa / decay->peak_flow_l_s -
                     shutter_tube_resistance(decay->tube, decay->peak_flow_l_s);
    if (!(by_peak > 0 && fit.resistance_pa_s_l > 0))
        return SHUTTER_IMPLAUSIBLE;
    trial->resistance_peak_pa_s_l = by_peak;
    trial->resistance_intercept_pa_s_l = fit.resistance_pa_s_l;
    trial->compliance_l_pa = fit.compliance_l_pa;
    trial->intercept_l_s =
        2 * fit.line.intercept / (1 + sqrt(1 + 4 * fit.bend * fit.line.intercept));
    shape_split_airways(decay, trial);
    return SHUTTER_ACCEPTED;
}

static void keep_curve(const struct shutter_trace *trace, int opened, const struct decay *decay,
                       struct shutter_curve *curve)
{
    int step = (int)ceil((CURVE_BEFORE_S + CURVE_AFTER_S) * trace->rate_hz / SHUTTER_CURVE_POINTS);
    int from = -(int)fmin(opened, trace_samples(trace, CURVE_BEFORE_S));
    int to = (int)fmin(decay->trace.count, trace_samples(trace, CURVE_AFTER_S));
    for (int i = from; i < to && curve->count < SHUTTER_CURVE_POINTS; i += step, curve->count++) {
        curve->time_s[curve->count] = i / trace->rate_hz;
        curve->pressure_pa[curve->count] = trace->pressure_pa[opened + i];
        curve->flow_l_s[curve->count] = i < 0 ? 0 : fmax(0, decay->trace.flow_l_s[i]);
        curve->volume_l[curve->count] = i < 0 ? 0 : fmax(0, decay->volume_l[i]);
    }
}

bool shutter_trial_measure(const struct shutter_settings *settings,
                           const struct shutter_trace *trace, int fall, struct shutter_trial *trial)
{
    struct opening opening;
    if (!opening_find(&settings->tube, trace, fall, &opening))
        return false;
    CLEANUP(decay_finish) struct decay decay;
    decay_init(&decay, &settings->tube, trace, &opening);
    *trial = (struct shutter_trial){
        .verdict = check_occlusion(settings, trace, &opening),
        .opened_s = opening.at / trace->rate_hz,
        .occlusion_s = opening.seen_whole ? opening.occlusion_s : NAN,
        .pressure_pa = opening.pressure_pa,
        .peak_flow_l_s = decay.peak_flow_l_s,
        .resistance_peak_pa_s_l = NAN,
        .resistance_intercept_pa_s_l = NAN,
        .compliance_l_pa = NAN,
        .central_pa_s_l = NAN,
        .small_airways_pa_s_l = NAN,
        .intercept_l_s = NAN,
    };
    if (trial->verdict == SHUTTER_ACCEPTED)
        trial->verdict = measure_decay(&decay, trial);
    keep_curve(trace, opening.at, &decay, &trial->curve);
    return true;
}
