#include "dsp/oxygen/harmonics.h"

#include <math.h>

#include "dsp/fft.h"

void transforms_init(struct transforms *transforms)
{
    for (int size = 0; size < HARMONICS_SIZES; size++) {
        transforms->forward[size] = fft_new(HARMONICS_MAX_POINTS >> size);
        transforms->inverse[size] = fft_new_inverse(HARMONICS_MAX_POINTS >> size);
    }
}

void transforms_finish(struct transforms *transforms)
{
    for (int size = 0; size < HARMONICS_SIZES; size++) {
        free(transforms->forward[size]);
        free(transforms->inverse[size]);
    }
}

/* The smallest transform with at least that many points, or else the largest. */
static int size_for(double points)
{
    int size = 0;
    while (size + 1 < HARMONICS_SIZES && HARMONICS_MAX_POINTS >> (size + 1) >= points)
        size++;
    return size;
}

/* Cubic interpolation between wave[0] and wave[1]. */
static inline float between(const float *wave, float u)
{
    float v = 1 - u;
    float bend = (wave[0] - wave[-1]) * v + (wave[1] - wave[2]) * u - (wave[1] - wave[0]) * (v - u);
    return wave[0] * v + wave[1] * u + 0.5F * u * v * bend;
}

void harmonics_measure(const struct transforms *transforms, const float *wave, double start,
                       double period_ticks, int count, struct harmonics *harmonics)
{
    int size = size_for(period_ticks);
    int points = HARMONICS_MAX_POINTS >> size;
    const float *first = wave + (int)floor(start);
    float offset = (float)(start - floor(start));
    float step = (float)period_ticks / (float)points;
    float values[HARMONICS_MAX_POINTS];
    for (int i = 0; i < points; i++) {
        float at = offset + (float)i * step;
        values[i] = between(first + (int)at, at - (float)(int)at);
    }
    kiss_fft_cpx bins[HARMONICS_MAX + 1];
    kiss_fftr(transforms->forward[size], values, bins);
    float scale = 1 / (float)points;
    for (int k = 1; k < count; k++)
        harmonics->at[k] = bins[k].r * scale + bins[k].i * scale * I;
}

void harmonics_tabulate(const struct transforms *transforms, const struct harmonics *harmonics,
                        int count, struct period_table *table)
{
    int size = size_for(3 * count);
    kiss_fft_cpx bins[HARMONICS_MAX + 1] = {0};
    for (int k = 1; k < count; k++)
        bins[k] = (kiss_fft_cpx){crealf(harmonics->at[k]), cimagf(harmonics->at[k])};
    table->points = HARMONICS_MAX_POINTS >> size;
    kiss_fftri(transforms->inverse[size], bins, table->values + 1);
    table->values[0] = table->values[table->points];
    table->values[table->points + 1] = table->values[1];
    table->values[table->points + 2] = table->values[2];
}

void harmonics_delay(struct harmonics *harmonics, int count, double share)
{
    float complex step = cexpf((float)(-2 * M_PI * share) * I);
    float complex turn = step;
    for (int k = 1; k < count; k++) {
        harmonics->at[k] *= turn;
        turn *= step;
    }
}

float period_table_at(const struct period_table *table, float x)
{
    float at = x * (float)table->points;
    return between(table->values + 1 + ((int)at & (table->points - 1)), at - (float)(int)at);
}
