#include "dsp/oxygen/breaths.h"

#include <math.h>

#include "base/stats.h"
#include "dsp/oxygen/texture.h"

/* Smoothing goes as far as it can while it keeps this share of the wave: that suits any rate. */
static const double KEPT_SIZE = 0.7;
/* Of the wave's size: lower swings are left out when the typical one is worked out. */
static const double LEAST_SWING = 0.6;

/* The least height of a breath, as a share of the typical one; and in the second opinions. */
static const double BREATH_SHARE = 0.21;
static const double KEEN_SHARE = 0.14;
static const double FINE_KEEN_SHARE = 0.22;
static const double FINE_STRICT_SHARE = 0.5;

/* A second opinion this far off has counted differently, and not only timed differently. */
static const double MISCOUNT_BPM = 1.2;
/* A breath that may or may not be one counts for up to this: under half of a whole one. */
static const double MAX_HEDGE_BPM = 0.8;

/*
 * Dissent, uneven timing and a rough stretch are each common in good phases; wrong counts come when
 * they meet. So they are multiplied, each on top of what even a good phase has.
 */
static const double USUAL_DISSENT_BPM = 0.3;
static const double USUAL_VARIATION = 0.03;
static const double USUAL_ROUGH_STRETCH = 0.5;
static const double MAX_PRODUCT = 0.8;

/* Each of these voids a phase by itself. Fewer than 1 in 100 real phases reach them. */
static const double MAX_VARIATION = 0.5;
static const double MAX_PAUSE = 2.4;
static const double MAX_SWING = 6;
static const double MAX_BURST = 7;
static const double MAX_TRAVEL = 4;
/* A demand valve's pulses travel far too, but come more evenly than bouts of coughs do. */
static const double BOUT_VARIATION = 0.1;

/*
 * What a machine leaves is mostly ripples, faster and lower than the breaths. Beside a machine this
 * many times their size, smoothing keeps that much less, and every least height is that much more.
 */
static const double LARGE_MACHINE = 2;
static const double EXTRA_SMOOTHING = 0.15;
static const double EXTRA_SHARE = 0.12;

enum {
    FINER_RUNGS = 2, /* half the smoothing */
    BURST_BREATHS = 2,
    MAX_BURST_TICKS = 10 * TICK_HZ, /* or a burst would be in most stretches of a phase */
};

static int choose_rung(const struct ladder *ladder, int count, double kept)
{
    struct ladder size = {0};
    for (int i = 0; i < count; i++)
        for (int r = 0; r < WAVE_RUNGS; r++)
            size.rung[r] += fabsf(ladder[i].rung[r]);
    int rung = 1;
    while (rung + 1 < WAVE_RUNGS && size.rung[rung + 1] >= kept * size.rung[1])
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

static double read_rate(const struct curve *curve, double min_pa,
                        const struct oxygen_settings *settings, struct train *train)
{
    return curve_rate_bpm(curve, fmax(min_pa, settings->min_amplitude_pa), settings->min_width_s,
                          train);
}

/* Counts again with other thresholds and less smoothing. Returns how far the results stray. */
static double ask_second_opinions(struct breaths *breaths, const struct oxygen_settings *settings,
                                  int rung, double extra)
{
    struct curve *fine = &breaths->fine;
    fine->count = breaths->curve.count;
    fine->lead = breaths->curve.lead;
    int finer = rung < FINER_RUNGS ? 0 : rung - FINER_RUNGS;
    double fine_pa = take_rung(fine, breaths->ladder, finer).typical_pa;
    struct train train;
    double others_bpm[3];
    others_bpm[0] =
        read_rate(&breaths->curve, (KEEN_SHARE + extra) * breaths->amplitude_pa, settings, &train);
    others_bpm[1] = read_rate(fine, (FINE_KEEN_SHARE + extra) * fine_pa, settings, &train);
    others_bpm[2] = read_rate(fine, FINE_STRICT_SHARE * fine_pa, settings, &train);

    double pull_bpm = 0;
    double dissent_bpm = 0;
    for (size_t i = 0; i < 3; i++) {
        double off_bpm = isnan(others_bpm[i]) ? 0 : others_bpm[i] - breaths->rate_bpm;
        dissent_bpm += fabs(off_bpm) / 3;
        pull_bpm += fabs(off_bpm) > MISCOUNT_BPM ? off_bpm / 3 : 0;
    }
    breaths->rate_bpm += stats_clamp(pull_bpm, -MAX_HEDGE_BPM, MAX_HEDGE_BPM);
    return dissent_bpm;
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

static double irregularity(const struct train *train, double dissent_bpm, double burst)
{
    double product = (dissent_bpm + USUAL_DISSENT_BPM) * (train->variation + USUAL_VARIATION) *
                     (log(burst) + USUAL_ROUGH_STRETCH);
    return fmax(sqrt(product / MAX_PRODUCT), train->variation / MAX_VARIATION);
}

void breaths_find(struct breaths *breaths, const struct oxygen_settings *settings,
                  struct past slope, double machine_pa)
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
    double machine_share = fmin(machine_pa / (LARGE_MACHINE * breaths->size_pa + WAVE_TINY), 1);
    double extra = EXTRA_SHARE * machine_share;
    int rung = choose_rung(breaths->ladder + curve->lead, ticks,
                           KEPT_SIZE - EXTRA_SMOOTHING * machine_share);
    struct swings swings = take_rung(curve, breaths->ladder, rung);
    breaths->amplitude_pa = swings.typical_pa;
    breaths->rate_bpm =
        read_rate(curve, (BREATH_SHARE + extra) * swings.typical_pa, settings, &breaths->train);
    breaths->irregularity = INFINITY;
    breaths->disturbance = breaths->pause = 0;
    if (isnan(breaths->rate_bpm))
        return;

    double dissent_bpm = ask_second_opinions(breaths, settings, rung, extra);
    double burst = texture_burst(phase, ticks, burst_span(&breaths->train));
    breaths->irregularity = irregularity(&breaths->train, dissent_bpm, burst);
    breaths->pause = breaths_excess(breaths->train.pause, MAX_PAUSE);
    double jolt = fmax(breaths_excess(swings.largest_pa / swings.typical_pa, MAX_SWING),
                       breaths_excess(burst, MAX_BURST));
    double bouts = breaths_excess(travel(breaths, ticks), MAX_TRAVEL) *
                   fmin(breaths->train.variation / BOUT_VARIATION, 1);
    breaths->disturbance = fmax(jolt, bouts);
}
