#include "dsp/oxygen/traits.h"

#include <math.h>

#include "dsp/oxygen/wave.h"

/* One bed three times the other is a breath in and a breath out. */
static const double MAX_LEAN = 0.5;
/* A few turns can be alike by chance. */
static const double LEAST_LEAN_ERROR = 0.003;
/* A wave that correlates this well with itself, a part of a turn later, repeats within the turn. */
static const double REPEAT_CORRELATION = 0.6;
/* And exactly, but for the rounding to ticks. */
static const double EXACT_CORRELATION = 0.975;
/* No wave has less slope for its pressure than a sine. One with this much more energy passes. */
static const double SINE_TOLERANCE = 1.25;

enum {
    MIN_SWING_TICKS = 9, /* the fastest breath */
};

double traits_steepness(const float *slope, int count)
{
    float mean = wave_mean(slope, count);
    float rise = WAVE_TINY;
    float fall = WAVE_TINY;
    for (int i = 0; i < count; i++) {
        rise = slope[i] - mean > rise ? slope[i] - mean : rise;
        fall = mean - slope[i] > fall ? mean - slope[i] : fall;
    }
    return fmaxf(rise, fall) / fminf(rise, fall);
}

/* Writes the pressure of one turn, about its mean, and returns its energy. */
static float integrate(const float *slope, int count, float *pressure)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        pressure[i] = sum += slope[i];
    float mean = wave_mean(pressure, count);
    for (int i = 0; i < count; i++)
        pressure[i] -= mean;
    return wave_dot(pressure, pressure, count);
}

/* The correlation of a turn with itself, a `part`th of a turn later. */
static double echo(const float *pressure, int count, int part)
{
    int shift = (count + part / 2) / part;
    return (wave_dot(pressure, pressure + shift, count - shift) +
            wave_dot(pressure + count - shift, pressure, shift)) /
           (double)(wave_dot(pressure, pressure, count) + WAVE_TINY);
}

/* A smooth wave is like itself after any short time, but it only repeats if unlike in between. */
static int count_swings(const float *pressure, int count)
{
    for (int swings = count / MIN_SWING_TICKS; swings > 1; swings--) {
        double correlation = echo(pressure, count, swings);
        if (correlation > REPEAT_CORRELATION && correlation > echo(pressure, count, 2 * swings))
            return swings;
    }
    return 1;
}

/* In the pressure: in slope, sharp pulses seem to alternate as they drift across the ticks. */
static double bed_ratio(const struct shape *shape, int count)
{
    float pressure[TURN_MAX_TICKS] = {0};
    int larger = shape->lean < 0;
    double large = integrate(shape->slope[larger] + SHAPE_MARGIN, count, pressure);
    double small = integrate(shape->slope[!larger] + SHAPE_MARGIN, count, pressure);
    return fabs(shape->lean) < MAX_LEAN ? sqrt(large / (small + WAVE_TINY)) : 1;
}

/* Of the wave's power, over two periods at a time. */
static double share_near(const float *wave, int count, double period_ticks)
{
    int piece = (int)(2 * period_ticks);
    double near = 0;
    for (int first = 0; first + piece <= count; first += piece) {
        double size = cabs(wave_sine(wave, first, piece, period_ticks));
        near += size * size / 2 * piece;
    }
    return near / (wave_dot(wave, wave, count) + WAVE_TINY);
}

/* 1 for waves that have nothing to do with each other; more if they are busy at the same times. */
static double coincidence(const float *a, const float *b, int count)
{
    float a_mean = wave_mean(a, count);
    float b_mean = wave_mean(b, count);
    double both = 0;
    double a_sum = WAVE_TINY;
    double b_sum = WAVE_TINY;
    for (int i = 0; i < count; i++) {
        both += fabsf((a[i] - a_mean) * (b[i] - b_mean));
        a_sum += fabsf(a[i] - a_mean);
        b_sum += fabsf(b[i] - b_mean);
    }
    return both * count / (a_sum * b_sum);
}

static void weigh_rest(const struct cycle *cycle, struct past slope, struct traits *traits)
{
    float own[HISTORY_TICKS];
    float rest[HISTORY_TICKS];
    float pressure[HISTORY_TICKS];
    cycle_split(cycle, slope, own, rest);
    wave_integrate(rest, slope.count, pressure);
    traits->rest = wave_size(pressure, slope.count) /
                   (double)(wave_pressure_size(own, slope.count) + WAVE_TINY);
    traits->near_share = share_near(pressure, slope.count, traits->pace_ticks);
    traits->coincidence = coincidence(own, rest, slope.count);
}

struct traits traits_measure(const struct cycle *cycle, struct past slope)
{
    const struct shape *shape = &cycle->shape;
    int count = shape->length - 2 * SHAPE_MARGIN;
    float both[TURN_MAX_TICKS] = {0};
    for (int i = 0; i < count; i++)
        both[i] = shape->slope[0][SHAPE_MARGIN + i] + shape->slope[1][SHAPE_MARGIN + i];
    float pressure[TURN_MAX_TICKS] = {0};
    double speed = 2 * M_PI / count;
    double sine_energy = speed * speed * integrate(both, count, pressure);
    int swings = count_swings(pressure, count);
    struct traits traits = {
        .pace_ticks = cycle->period_ticks / swings,
        .steepness = traits_steepness(both, count),
        .bed_ratio = bed_ratio(shape, count),
        .lean_errors = fabs(shape->lean) / (shape->lean_error + LEAST_LEAN_ERROR),
        .sine = wave_dot(both, both, count) < SINE_TOLERANCE * swings * swings * sine_energy,
        .limps = swings == 2 && count >= 2 * TURN_MIN_TICKS &&
                 echo(pressure, count, 2) < EXACT_CORRELATION,
    };
    weigh_rest(cycle, slope, &traits);
    return traits;
}
