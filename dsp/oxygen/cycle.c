#include "dsp/oxygen/cycle.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "dsp/oxygen/wave.h"

/* How far each may move from one cycle to the next: the first two as shares of the period. */
static const double START_JITTER = 0.003;
static const double PERIOD_DRIFT = 0.0004;
static const double GAIN_DRIFT = 0.01;
/* How well they are known at a start, on the same scales. */
static const double FIRST_START_ERROR = 0.02;
static const double FIRST_PERIOD_ERROR = 0.003;
static const double FIRST_GAIN_ERROR = 0.1;
/* Cycles differ in size, so even a clean one tells the lasting gain no better than this. */
static const double GAIN_SCATTER = 0.05;
/* Breathing errs the same way for several cycles in a row, so its power counts this many times. */
static const double NOISE_CAUTION = 4;
/* Few people stay in step with a machine for this long. */
static const double MEMORY_TICKS = 900 * TICK_HZ;
/* After a restart the shape may have changed, so it counts for no more than this many cycles. */
static const double HEAD_START_CYCLES = 20;
/* Of the shape's power: a cycle that fits better than this is lucky, and counts for no more. */
static const double LEAST_BESIDE = 0.05;
/* The share of the noise's spectrum that each cycle renews. */
static const float NOISE_RENEWAL = 0.1F;

enum {
    MARGIN_TICKS = 3, /* that interpolation reads beyond a cycle */
};

/* How a seen cycle differs from the expected one, by weighted least squares. */
struct misfit {
    double late_ticks, late_variance;
    double growth, growth_variance; /* as a share of the gain */
};

void cycle_init(struct cycle *cycle, const struct transforms *transforms, double period_ticks)
{
    memset(cycle, 0, sizeof *cycle);
    cycle->transforms = transforms;
    cycle->count = cycle_harmonics(period_ticks);
    cycle->fitted_count = cycle->count / 2;
    cycle->timing.period = period_ticks;
    for (int k = 1; k < cycle->fitted_count; k++)
        cycle->noise[k] = 1 / (float)cycle->fitted_count;
}

const struct seen_cycle *cycle_seen(const struct cycle *cycle, int age)
{
    return &cycle->seen[(cycle->seen_count - 1 - age) % CYCLE_KEPT];
}

double cycle_pressure_pa(const struct cycle *cycle, const struct harmonics *harmonics)
{
    float power = 0;
    for (int k = 1; k < cycle->fitted_count; k++)
        power += 2 * harmonic_power(harmonics->at[k]) / (float)(k * k);
    return sqrtf(power) * cycle->timing.period / (2 * M_PI * TICK_HZ);
}

static float power_beside(const struct cycle *cycle, const struct harmonics *seen)
{
    float power = WAVE_TINY;
    for (int k = 1; k < cycle->fitted_count; k++)
        power += harmonic_power(seen->at[k] - (float)cycle->gain * cycle->shape.at[k]);
    return power;
}

/*
 * For timing, the harmonics that lie clear of the breathing count the most. For size the largest
 * do, since the errors in the shape's small ones would make the machine seem smaller.
 */
static struct misfit compare(const struct cycle *cycle, const struct harmonics *seen)
{
    double late = 0;
    double late_weight = WAVE_TINY;
    double growth = 0;
    double growth_noise = 0;
    double energy = WAVE_TINY;
    double noise_scale = NOISE_CAUTION * power_beside(cycle, seen) / 2;
    for (int k = 1; k < cycle->fitted_count; k++) {
        float complex expected = (float)cycle->gain * cycle->shape.at[k];
        float complex product = (seen->at[k] - expected) * conjf(expected);
        double power = harmonic_power(expected);
        double noise = noise_scale * cycle->noise[k];
        double radians_per_tick = 2 * M_PI * k / cycle->timing.period;
        late -= radians_per_tick * cimagf(product) / noise;
        late_weight += radians_per_tick * radians_per_tick * power / noise;
        growth += crealf(product);
        growth_noise += power * noise;
        energy += power;
    }
    return (struct misfit){late / late_weight, 1 / late_weight, growth / energy,
                           growth_noise / (energy * energy)};
}

/* Returns by how many ticks the start has moved. */
static double correct_timing(struct timing *timing, struct misfit misfit)
{
    double total = timing->start_variance + misfit.late_variance;
    double start_share = timing->start_variance / total;
    double period_share = timing->covariance / total;
    double late_ticks = stats_clamp(misfit.late_ticks, -3 * sqrt(total), 3 * sqrt(total));
    timing->start += start_share * late_ticks;
    timing->period =
        stats_clamp(timing->period + period_share * late_ticks, CYCLE_MIN_TICKS, CYCLE_MAX_TICKS);
    timing->period_variance -= period_share * timing->covariance;
    timing->covariance *= 1 - start_share;
    timing->start_variance *= 1 - start_share;
    return start_share * late_ticks;
}

static double square(double value)
{
    return value * value;
}

static void predict_timing(struct timing *timing)
{
    timing->start += timing->period;
    timing->start_variance +=
        2 * timing->covariance + timing->period_variance + square(START_JITTER * timing->period);
    timing->covariance += timing->period_variance;
    timing->period_variance += square(PERIOD_DRIFT * timing->period);
}

static void correct_gain(struct cycle *cycle, struct misfit misfit)
{
    double share = cycle->gain_variance /
                   (cycle->gain_variance + misfit.growth_variance + square(GAIN_SCATTER));
    cycle->gain *= 1 + stats_clamp(share * misfit.growth, -0.5, 0.5);
    cycle->gain_variance = (1 - share) * cycle->gain_variance + square(GAIN_DRIFT);
}

static void learn_noise(struct cycle *cycle, const struct harmonics *seen)
{
    float scale = 1 / power_beside(cycle, seen);
    for (int k = 1; k < cycle->fitted_count; k++) {
        float power = harmonic_power(seen->at[k] - (float)cycle->gain * cycle->shape.at[k]);
        cycle->noise[k] += NOISE_RENEWAL * (scale * power + WAVE_TINY - cycle->noise[k]);
    }
}

/* A cycle counts by how little else was in it, so a moment without the patient is worth minutes. */
static void learn_shape(struct cycle *cycle, const struct harmonics *seen)
{
    float own_power = 0;
    for (int k = 1; k < cycle->fitted_count; k++)
        own_power += harmonic_power(cycle->shape.at[k]);
    double weight =
        1 / (power_beside(cycle, seen) / square(cycle->gain) + LEAST_BESIDE * own_power);
    if (cycle->seen_count == 1)
        cycle->shape_weight = fmin(cycle->shape_weight, HEAD_START_CYCLES * weight);
    cycle->shape_weight = cycle->shape_weight * (1 - cycle->timing.period / MEMORY_TICKS) + weight;
    float share = (float)(weight / cycle->shape_weight / cycle->gain);
    for (int k = 1; k < cycle->count; k++)
        cycle->shape.at[k] += share * (seen->at[k] - (float)cycle->gain * cycle->shape.at[k]);
}

static void take_cycles(struct cycle *cycle, const float *now)
{
    struct timing *timing = &cycle->timing;
    while (timing->start + timing->period < -MARGIN_TICKS) {
        struct seen_cycle *seen = &cycle->seen[cycle->seen_count++ % CYCLE_KEPT];
        harmonics_measure(cycle->transforms, now, timing->start, timing->period, cycle->count,
                          &seen->harmonics);
        if (cycle->gain > 0) {
            struct misfit misfit = compare(cycle, &seen->harmonics);
            double moved_ticks = correct_timing(timing, misfit);
            harmonics_delay(&seen->harmonics, cycle->count, -moved_ticks / timing->period);
            correct_gain(cycle, misfit);
            learn_shape(cycle, &seen->harmonics);
        }
        learn_noise(cycle, &seen->harmonics);
        seen->start = timing->start;
        predict_timing(timing);
        if (cycle->seen_count == 2 * CYCLE_KEPT)
            cycle->seen_count = CYCLE_KEPT;
    }
}

void cycle_follow(struct cycle *cycle, const float *now, int ticks)
{
    cycle->timing.start -= ticks;
    for (int i = 0; i < CYCLE_KEPT; i++)
        cycle->seen[i].start -= ticks;
    take_cycles(cycle, now);
}

void cycle_restart(struct cycle *cycle, const float *now, double start, double gain)
{
    double period = cycle->timing.period;
    while (start < MARGIN_TICKS - HISTORY_TICKS)
        start += period;
    cycle->timing = (struct timing){start, period, square(FIRST_START_ERROR * period), 0,
                                    square(FIRST_PERIOD_ERROR * period)};
    cycle->gain = gain;
    cycle->gain_variance = square(FIRST_GAIN_ERROR);
    cycle->seen_count = 0;
    take_cycles(cycle, now);
}

/* The second pass times the early cycles against a shape that the first did not have yet. */
void cycle_learn(struct cycle *cycle, struct past slope)
{
    cycle_restart(cycle, slope.now, MARGIN_TICKS - slope.count, 1);
    cycle_restart(cycle, slope.now, MARGIN_TICKS - slope.count, cycle->gain);
}

/* The middle of the cycle of that age, where its timing is best known. -1 is the one under way. */
static double middle(const struct cycle *cycle, int age)
{
    int oldest = (cycle->seen_count < CYCLE_KEPT ? cycle->seen_count : CYCLE_KEPT) - 1;
    int known = age > oldest ? oldest : age < -1 ? -1 : age;
    double start = known < 0 ? cycle->timing.start : cycle_seen(cycle, known)->start;
    return start + (known - age + 0.5) * cycle->timing.period;
}

/* The odd harmonics are what the beds differ by. That is little, so a doubtful one is shrunk. */
static struct harmonics without_false_imbalance(const struct cycle *cycle)
{
    struct harmonics shape = cycle->shape;
    for (int k = 1; k < cycle->fitted_count; k += 2) {
        double error = NOISE_CAUTION * cycle->noise[k] / cycle->shape_weight;
        double power = harmonic_power(shape.at[k]) + WAVE_TINY;
        shape.at[k] *= (float)(power / (power + error));
    }
    return shape;
}

void cycle_render(const struct cycle *cycle, int count, float *own)
{
    struct period_table table;
    struct harmonics sure = without_false_imbalance(cycle);
    harmonics_tabulate(cycle->transforms, &sure, cycle->count, &table);
    int tick = -1;
    for (int age = -1; tick >= -count; age++) {
        float from = (float)middle(cycle, age);
        float per_tick = 1 / ((float)middle(cycle, age - 1) - from);
        for (; tick >= -count && (float)tick >= from; tick--)
            own[count + tick] = (float)cycle->gain *
                                period_table_at(&table, 0.5F + ((float)tick - from) * per_tick);
    }
}
