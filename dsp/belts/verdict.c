#include "dsp/belts/verdict.h"

#include <math.h>

#include "dsp/belts/heart.h"

/* A little beyond 4 to 60/min, so that a rate at either end is not lost to rounding. */
static const double MIN_RATE_BPM = 3.5;
static const double MAX_RATE_BPM = 66;
static const double MIN_QUALITY = 0.5;

/* Of the usual swing. In an apnea only the heart moves the belts, and must not pass for breaths. */
static const double LEAST_SWING = 0.12;
/* The usual swing moves this share of the way to that of each good phase. */
static const double LEARNING = 0.2;
/* Without breaths it fades by half in 17 min, so that a belt put back more loosely is read. */
static const double FADING = 0.98;

static bool is_stuck(const struct stretch *stretch)
{
    for (int i = stretch->lead + 1; i < stretch->count; i++)
        if (stretch->volume[i] != stretch->volume[i - 1])
            return false;
    return true;
}

static enum phase_reason objection(const struct belts_breaths *breaths)
{
    if (breaths->swing == 0)
        return REASON_NO_BREATHING;
    if (isnan(breaths->rate_bpm))
        return REASON_TOO_FEW_BREATHS;
    if (breaths->quality < MIN_QUALITY)
        return REASON_IRREGULAR;
    if (breaths->rate_bpm < MIN_RATE_BPM || breaths->rate_bpm > MAX_RATE_BPM)
        return REASON_OUT_OF_RANGE;
    return REASON_NONE;
}

static void keep_breaths(struct belts_evaluator *evaluator, const struct belts_breaths *breaths,
                         int lead)
{
    for (int i = 0; i < breaths->count && breaths->swing > 0; i++)
        if (breaths->strokes[i].swing > 0 && breaths->strokes[i].at >= lead)
            evaluator->breaths_s[evaluator->breaths++] =
                (breaths->strokes[i].at - lead) / BELTS_TICK_HZ;
}

void belts_evaluate(struct belts_evaluator *evaluator, const struct stretch *stretch,
                    struct belts_phase *result)
{
    struct phase *phase = &result->phase;
    evaluator->breaths = 0;
    if (is_stuck(stretch)) {
        phase->reason = REASON_STUCK;
        return;
    }
    double *usual_swing = &evaluator->usual_swings[result->posture];
    struct belts_breaths breaths;
    belts_breaths_find(&breaths, stretch, LEAST_SWING * *usual_swing);
    keep_breaths(evaluator, &breaths, stretch->lead);
    phase->state = breaths.swing > 0 ? THERAPY_IN_USE : THERAPY_IDLE;
    phase->quality = breaths.quality;
    phase->reason = objection(&breaths);
    if (phase->reason) {
        *usual_swing *= FADING;
    } else {
        phase->rate_bpm = breaths.rate_bpm;
        result->tidal_volume = breaths.swing;
        *usual_swing += (*usual_swing > 0 ? LEARNING : 1) * (breaths.swing - *usual_swing);
    }
    double swing = phase->reason ? fmax(breaths.swing, *usual_swing) : breaths.swing;
    double heart_bpm = swing > 0 ? heart_rate_bpm(stretch, &breaths, swing, evaluator->fft) : NAN;
    phase->heart_rate_bpm = overtones_follow(&evaluator->heart_rates, heart_bpm);
}
