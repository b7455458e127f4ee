#include "dsp/fir.h"

#include <assert.h>
#include <math.h>

/* Of the Kaiser window: ripple and leakage of 0.5%, for edges as narrow as that allows. */
static const double BETA = 4;

enum {
    BESSEL_TERMS = 10, /* exact to a float, up to BETA */
    LANES = 8,         /* separate sums, which the compiler turns into vector instructions */
};

static double bessel_i0(double x)
{
    double sum = 1;
    for (int k = BESSEL_TERMS; k > 0; k--)
        sum = 1 + sum * x * x * (0.25 / (k * k));
    return sum;
}

static double window(int i, int half)
{
    double place = (double)i / half;
    return bessel_i0(BETA * sqrt(1 - place * place));
}

static void add_low_pass(struct fir *fir, double cutoff, double gain)
{
    double side[FIR_MAX_HALF + 1] = {0};
    double sum = side[0] = 2 * M_PI * cutoff * window(0, fir->half);
    for (int i = 1; i <= fir->half; i++) {
        side[i] = sin(2 * M_PI * cutoff * i) / i * window(i, fir->half);
        sum += 2 * side[i];
    }
    for (int i = 0; i <= fir->half; i++) {
        fir->taps[fir->half + i] += (float)(gain * side[i] / sum);
        fir->taps[fir->half - i] = fir->taps[fir->half + i];
    }
}

void fir_design(struct fir *fir, int half, double low, double high)
{
    assert(half > 0 && half <= FIR_MAX_HALF && low < high && high <= 0.5);
    *fir = (struct fir){.half = half};
    add_low_pass(fir, high, 1);
    if (low > 0)
        add_low_pass(fir, low, -1);
}

void fir_notch(struct fir *fir, double frequency, double depth)
{
    double wavelet[2 * FIR_MAX_HALF + 1] = {0};
    double gain = 0, wavelet_gain = 0;
    for (int i = 0; i <= 2 * fir->half; i++) {
        double cosine = cos(2 * M_PI * frequency * (i - fir->half));
        wavelet[i] = cosine * window(i - fir->half, fir->half);
        gain += fir->taps[i] * cosine;
        wavelet_gain += wavelet[i] * cosine;
    }
    for (int i = 0; i <= 2 * fir->half; i++)
        fir->taps[i] -= (float)(depth * gain * wavelet[i] / wavelet_gain);
}

float fir_at(const struct fir *fir, const float *middle)
{
    const float *in = middle - fir->half;
    const float *tap = fir->taps;
    const float *end = tap + 2 * fir->half + 1;
    float sums[LANES] = {0};
    for (; end - tap >= LANES; tap += LANES, in += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += tap[lane] * in[lane];
    float sum =
        ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
    while (tap < end)
        sum += *tap++ * *in++;
    return sum;
}

static float near_an_end(const struct fir *fir, const float *in, int count, int middle)
{
    float sum = 0;
    for (int i = -fir->half; i <= fir->half; i++) {
        int at = middle + i;
        sum += fir->taps[fir->half + i] * in[at < 0 ? 0 : at >= count ? count - 1 : at];
    }
    return sum;
}

void fir_apply(const struct fir *fir, const float *in, int count, float *out)
{
    for (int i = 0; i < count; i++)
        out[i] = i >= fir->half && i + fir->half < count ? fir_at(fir, in + i)
                                                         : near_an_end(fir, in, count, i);
}
