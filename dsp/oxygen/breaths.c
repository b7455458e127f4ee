#include "dsp/oxygen/breaths.h"

#include <math.h>

#include "base/stats.h"
#include "dsp/oxygen/texture.h"

/* Smoothing goes as far as it can while it keeps this share of the wave: that suits any rate. */
static const double KEPT_SIZE = 0.7;
/* Of the wave's size: lower swings are left out when the typical one is worked out. */
static const double LEAST_SWING = 0.6;

/* A miscount shows in the variation of the separations, and less clearly in the vote's dissent. */
static const double USUAL_VARIATION = 0.05;
static const double USUAL_DISSENT_BPM = 0.3;
static const double MAX_IRREGULARITY = 0.5;

/* Each of these voids a phase by itself. Fewer than 1 in 100 real phases reach them. */
static const double MAX_PAUSE = 2.4;
static const double MAX_SWING = 6;
static const double MAX_BURST = 7;
static const double MAX_TRAVEL = 4;
/* A demand valve's pulses travel far too, but come more evenly than bouts of coughs do. */
static const double BOUT_VARIATION = 0.1;

enum {
    BURST_BREATHS = 2,
    MAX_BURST_TICKS = 10 * TICK_HZ, /* or a burst would be in most stretches of a phase */
};

static int choose_rung(const struct ladder *ladder, int count)
{
    struct ladder size = {0};
    for (int i = 0; i < count; i++)
        for (int r = 0; r < WAVE_RUNGS; r++)
            size.rung[r] += fabsf(ladder[i].rung[r]);
    int rung = 1;
    while (rung + 1 < WAVE_RUNGS && size.rung[rung + 1] >= KEPT_SIZE * size.rung[1])
        rung++;
    return rung;
}

static struct swings take_rung(struct curve *curve, const struct ladder *ladder, int rung)
{
    for (int i = 0; i < curve->count; i++)
        curve->pa[i] = ladder[i].rung[rung];
    curve_find_turns(curve);
    double size_pa = wave_size(curve->pa + curve->lead, curve->count - curve->lead);
    return curve_swings(curve, LEAST_SWING * size_pa);
}

/* Never shorter than the longest breath. */
static double burst_span(const struct train *train)
{
    double breath_ticks = 60 * TICK_HZ / train->rate_bpm;
    return fmax(fmin(BURST_BREATHS * breath_ticks, MAX_BURST_TICKS), train->pause * breath_ticks);
}

/*
 * How far the pressure travels up and down, over what the counted breaths account for. It is near 1
 * if they are all there is, and far more if each is really a bout of coughs.
 */
static double travel(const struct breaths *breaths, int ticks)
{
    const struct ladder *ladder = breaths->ladder + breaths->curve.lead;
    float sum_pa = 0;
    for (int i = 1; i < ticks; i++)
        sum_pa += fabsf(ladder[i].rung[1] - ladder[i - 1].rung[1]);
    return sum_pa / (2 * breaths->amplitude_pa * breaths->rate_bpm * ticks / (60 * TICK_HZ));
}

void breaths_find(struct breaths *breaths, const struct oxygen_settings *settings,
                  struct past slope)
{
    int ticks = settings->phase_s * TICK_HZ;
    const float *phase = slope.now - ticks;
    struct curve *curve = &breaths->curve;
    curve->count = slope.count;
    curve->lead = slope.count - ticks;
    wave_integrate(slope.now - slope.count, slope.count, curve->pa);
    breaths->size_pa = wave_size(curve->pa + curve->lead, ticks);
    breaths->roughness = texture_roughness(phase, ticks);
    breaths->hiss = texture_is_hiss(phase, ticks, breaths->size_pa);

    wave_ladder(curve->pa, curve->count, breaths->ladder);
    int rung = choose_rung(breaths->ladder + curve->lead, ticks);
    breaths->vote.count = 0;
    struct swings swings =
        take_rung(curve, breaths->ladder, rung < WAVE_RUNGS - 1 ? rung + 1 : rung);
    vote_add(&breaths->vote, curve, swings.typical_pa, settings);
    swings = take_rung(curve, breaths->ladder, rung - 1);
    vote_add(&breaths->vote, curve, swings.typical_pa, settings);
    struct vote_result result = vote_result(&breaths->vote);
    breaths->amplitude_pa = swings.typical_pa;
    breaths->rate_bpm = result.rate_bpm;
    breaths->train = *result.train;
    breaths->irregularity = INFINITY;
    breaths->disturbance = breaths->pause = 0;
    if (isnan(breaths->rate_bpm))
        return;

    double burst = texture_burst(phase, ticks, burst_span(&breaths->train));
    breaths->irregularity = (result.variation + USUAL_VARIATION) *
                            cbrt(result.dissent_bpm + USUAL_DISSENT_BPM) / MAX_IRREGULARITY;
    breaths->pause = breaths_excess(breaths->train.pause, MAX_PAUSE);
    double jolt = fmax(breaths_excess(swings.largest_pa / swings.typical_pa, MAX_SWING),
                       breaths_excess(burst, MAX_BURST));
    double bouts = breaths_excess(travel(breaths, ticks), MAX_TRAVEL) *
                   fmin(breaths->train.variation / BOUT_VARIATION, 1);
    breaths->disturbance = fmax(jolt, bouts);
}
