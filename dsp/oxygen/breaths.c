#include "dsp/oxygen/breaths.h"

#include <math.h>

#include "base/stats.h"

static const double KEPT_SIZE = 0.7;
static const double SWING_OVER_SIZE = 0.6;
static const double MIN_SWING = 0.21;
static const double MAX_HEDGE_BPM = 0.8;
static const double MAX_DOUBT = 0.4;
static const double MAX_PAUSE = 2.4;
static const double MAX_VARIATION = 0.5;
static const double MAX_SWING = 6;
static const double MAX_BURST = 7;
static const double DISSENT_BPM = 1.2;

static const double HISS_SIZE_S = 0.5;
static const double HISS_ROUGHNESS = 1.1;
static const double HISS_EVENNESS = 0.72;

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
    return curve_swings(curve, SWING_OVER_SIZE * size_pa);
}

/* The roughest breath over an ordinary one. Sharp edges that come with every breath cancel out. */
static double burst(const float *slope, int count, double rate_bpm)
{
    float sums[MAX_PHASE_TICKS];
    sums[0] = 0;
    for (int i = 1; i < count - 1; i++) {
        float bend = slope[i + 1] - 2 * slope[i] + slope[i - 1];
        sums[i] = sums[i - 1] + bend * bend;
    }
    int span = (int)stats_clamp(2 * 60 * TICK_HZ / rate_bpm, TICK_HZ, count - 2);
    double energies[MAX_PHASE_TICKS / 3];
    size_t found = 0;
    for (int end = count - 2; end >= span; end -= span / 3)
        energies[found++] = sums[end] - sums[end - span];
    double ordinary = stats_quantile(energies, found, 0.4);
    return ordinary > 0 ? sqrt(energies[found - 1] / ordinary) : 1;
}

/* Integrated hiss wanders like slow breathing. But its slope is evenly rough, and explains its
 * size. */
static bool is_noise(const float *slope, int count, double size_pa)
{
    float steps[MAX_PHASE_TICKS] = {0};
    float mean = wave_mean(slope, count);
    int last = count - 1;
    for (int i = 0; i < last; i++)
        steps[i] = slope[i + 1] - slope[i];
    double step_size = wave_size(steps, last);
    double step_power = wave_dot(steps, steps, last) / (float)last;
    double power = wave_dot(slope, slope, count) / (float)count - mean * mean;
    return size_pa < HISS_SIZE_S * step_size && step_power > HISS_ROUGHNESS * power &&
           step_size > HISS_EVENNESS * sqrt(step_power);
}

static double read_rate(const struct curve *curve, double min_pa,
                        const struct oxygen_settings *settings, struct train *train)
{
    return curve_rate_bpm(curve, fmax(min_pa, settings->min_amplitude_pa), settings->min_width_s,
                          train);
}

static double reconsider(struct breaths *breaths, const struct oxygen_settings *settings, int rung)
{
    struct curve *fine = &breaths->fine;
    fine->count = breaths->curve.count;
    fine->lead = breaths->curve.lead;
    double fine_pa = take_rung(fine, breaths->ladder, rung < 2 ? 0 : rung - 2).typical_pa;
    struct train train;
    const double others_bpm[] = {
        read_rate(&breaths->curve, 0.14 * breaths->amplitude_pa, settings, &train),
        read_rate(fine, 0.22 * fine_pa, settings, &train),
        read_rate(fine, 0.5 * fine_pa, settings, &train),
    };
    double pull_bpm = 0;
    double dissent_bpm = 0;
    for (size_t i = 0; i < 3; i++) {
        double off_bpm = isnan(others_bpm[i]) ? 0 : others_bpm[i] - breaths->rate_bpm;
        dissent_bpm += fabs(off_bpm) / 3;
        pull_bpm += fabs(off_bpm) > DISSENT_BPM ? off_bpm / 3 : 0;
    }
    breaths->rate_bpm += stats_clamp(pull_bpm, -MAX_HEDGE_BPM, MAX_HEDGE_BPM);
    return dissent_bpm;
}

void breaths_find(struct breaths *breaths, const struct oxygen_settings *settings,
                  struct past slope)
{
    struct curve *curve = &breaths->curve;
    int ticks = settings->phase_s * TICK_HZ;
    curve->count = slope.count;
    curve->lead = slope.count - ticks;
    wave_integrate(slope.now - slope.count, slope.count, curve->pa);
    breaths->size_pa = wave_size(curve->pa + curve->lead, ticks);
    breaths->noise = is_noise(slope.now - ticks, ticks, breaths->size_pa);
    {
        const float *s = slope.now - ticks;
        float b = 0;
        for (int i = 1; i < ticks - 1; i++)
            b += fabsf(s[i + 1] - 2 * s[i] + s[i - 1]);
        breaths->roughness_pa_s = b / ticks;
    }
    wave_ladder(curve->pa, curve->count, breaths->ladder);

    int rung = choose_rung(breaths->ladder + curve->lead, ticks);
    struct swings swings = take_rung(curve, breaths->ladder, rung);
    breaths->amplitude_pa = swings.typical_pa;
    breaths->rate_bpm = read_rate(curve, MIN_SWING * swings.typical_pa, settings, &breaths->train);
    breaths->irregularity = INFINITY;
    breaths->disturbance = 0;
    if (isnan(breaths->rate_bpm))
        return;

    double dissent_bpm = reconsider(breaths, settings, rung);
    double roughness = burst(slope.now - ticks, ticks, breaths->rate_bpm);
    double doubt = (dissent_bpm + 0.6) * (breaths->train.variation + 0.05) * (log(roughness) + 0);
    breaths->irregularity =
        fmax(sqrt(doubt / MAX_DOUBT), fmax(breaths->train.variation / MAX_VARIATION,
                                           (breaths->train.pause - 1) / (MAX_PAUSE - 1)));
    breaths->disturbance = fmax((swings.largest_pa / swings.typical_pa - 1) / (MAX_SWING - 1),
                                (roughness - 1) / (MAX_BURST - 1));
}
