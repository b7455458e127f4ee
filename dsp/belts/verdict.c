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

static const char *objection(const struct belts_breaths *breaths)
{
    if (breaths->swing == 0)
        return "no_breathing";
    if (isnan(breaths->rate_bpm))
        return "too_few_breaths";
    if (breaths->quality < MIN_QUALITY)
        return "irregular";
    if (breaths->rate_bpm < MIN_RATE_BPM || breaths->rate_bpm > MAX_RATE_BPM)
        return "out_of_range";
    return NULL;
}

static void keep_breaths(struct belts_judge *judge, const struct belts_breaths *breaths, int lead)
{
    for (int i = 0; i < breaths->count && breaths->swing > 0; i++)
        if (breaths->strokes[i].swing > 0 && breaths->strokes[i].at >= lead)
            judge->breaths_s[judge->breaths++] = (breaths->strokes[i].at - lead) / BELTS_TICK_HZ;
}

void belts_judge(struct belts_judge *judge, const struct stretch *stretch,
                 struct belts_phase *result)
{
    struct phase *phase = &result->phase;
    judge->breaths = 0;
    if (is_stuck(stretch)) {
        phase->reason = "stuck";
        return;
    }
    double *usual_swing = &judge->usual_swings[result->posture];
    struct belts_breaths breaths;
    belts_breaths_find(&breaths, stretch, LEAST_SWING * *usual_swing);
    keep_breaths(judge, &breaths, stretch->lead);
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
    if (swing > 0)
        phase->heart_rate_bpm = heart_rate_bpm(stretch, &breaths, swing, judge->fft);
}
