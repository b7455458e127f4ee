#include "dsp/oxygen/wave.h"

#include <assert.h>
#include <math.h>

#include "dsp/oxygen/ticks.h"

/* Slower changes are baseline. This leaves over half of a breath at 4/min. */
static const int BASELINE_TICKS = 36;
static const float RUNG_TICKS[WAVE_RUNGS] = {0.7F, 1, 1.4F, 2, 2.8F, 4, 5.6F, 8};

enum {
    LANES = 4, /* separate sums, which the compiler can keep in one vector */
};

float wave_mean(const float *wave, int count)
{
    float sums[LANES] = {0};
    int i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += wave[i + lane];
    for (; i < count; i++)
        sums[0] += wave[i];
    return (sums[0] + sums[1] + sums[2] + sums[3]) / (float)count;
}

float wave_dot(const float *a, const float *b, int count)
{
    float sums[LANES] = {0};
    int i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

float wave_variance(const float *wave, int count)
{
    float mean = wave_mean(wave, count);
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += (wave[i] - mean) * (wave[i] - mean);
    return sum / (float)count;
}

void wave_centre(const float *wave, int count, float *centred)
{
    float mean = wave_mean(wave, count);
    for (int i = 0; i < count; i++)
        centred[i] = wave[i] - mean;
}

float wave_distance(const float *a, const float *b, int count)
{
    float sums[LANES] = {0};
    int i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += (a[i + lane] - b[i + lane]) * (a[i + lane] - b[i + lane]);
    for (; i < count; i++)
        sums[0] += (a[i] - b[i]) * (a[i] - b[i]);
    return sums[0] + sums[1] + sums[2] + sums[3];
}

float wave_size(const float *wave, int count)
{
    float sums[LANES] = {0};
    int i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += fabsf(wave[i + lane]);
    for (; i < count; i++)
        sums[0] += fabsf(wave[i]);
    return (sums[0] + sums[1] + sums[2] + sums[3]) / (float)count;
}

float wave_range(const float *wave, int count)
{
    float low = wave[0];
    float high = wave[0];
    for (int i = 1; i < count; i++) {
        low = wave[i] < low ? wave[i] : low;
        high = wave[i] > high ? wave[i] : high;
    }
    return high - low;
}

/* The pole with which two stages, run forth and back, spread a tick over `width` (one sigma). */
static float pole_for(float width)
{
    float half_square = width * width / 2;
    return (half_square + 1 - sqrtf(2 * half_square + 1)) / half_square;
}

/* A sensor's offset integrates into a ramp, and its drift into a parabola. */
static void remove_drift(float *wave, int count)
{
    float n = (float)count;
    float middle = (n - 1) / 2;
    float spread = (n * n - 1) / 12;
    float mean = wave_mean(wave, count);
    float line[MAX_WAVE_TICKS];
    float curve[MAX_WAVE_TICKS];
    for (int i = 0; i < count; i++) {
        line[i] = (float)i - middle;
        curve[i] = line[i] * line[i] - spread;
    }
    float tilt = wave_dot(line, wave, count) / (n * spread);
    float bow = wave_dot(curve, wave, count) / (n * spread * (n * n - 4) / 15);
    for (int i = 0; i < count; i++)
        wave[i] -= mean + tilt * line[i] + bow * curve[i];
}

static void remove_baseline(float *wave, int count)
{
    float baseline[MAX_WAVE_TICKS] = {0};
    float pole = pole_for((float)BASELINE_TICKS);
    float first = wave_mean(wave, BASELINE_TICKS);
    float second = first;
    for (int i = 0; i < count; i++) {
        first = pole * first + (1 - pole) * wave[i];
        baseline[i] = second = pole * second + (1 - pole) * first;
    }
    first = second;
    for (int i = count - 1; i >= 0; i--) {
        first = pole * first + (1 - pole) * baseline[i];
        wave[i] -= second = pole * second + (1 - pole) * first;
    }
}

void wave_integrate(const float *slope, int count, float *pressure)
{
    assert(count >= BASELINE_TICKS && count <= MAX_WAVE_TICKS);
    float offset = wave_mean(slope, count);
    float sum = 0;
    for (int i = 0; i < count; i++)
        pressure[i] = sum += (slope[i] - offset) * (1.0F / TICK_HZ);
    remove_drift(pressure, count);
    remove_baseline(pressure, count);
}

float wave_pressure_size(const float *slope, int count)
{
    float pressure[MAX_WAVE_TICKS] = {0};
    wave_integrate(slope, count, pressure);
    return wave_size(pressure, count);
}

struct smoother {
    struct ladder pole, first, second;
};

static inline void smooth(struct smoother *restrict smoother, struct ladder *restrict tick)
{
    for (int r = 0; r < WAVE_RUNGS; r++) {
        float pole = smoother->pole.rung[r];
        float first = pole * smoother->first.rung[r] + (1 - pole) * tick->rung[r];
        smoother->first.rung[r] = first;
        tick->rung[r] = smoother->second.rung[r] =
            pole * smoother->second.rung[r] + (1 - pole) * first;
    }
}

void wave_ladder(const float *wave, int count, struct ladder *ladder)
{
    struct smoother smoother;
    for (int r = 0; r < WAVE_RUNGS; r++) {
        smoother.pole.rung[r] = pole_for(RUNG_TICKS[r]);
        smoother.first.rung[r] = smoother.second.rung[r] = wave[0];
    }
    for (int i = 0; i < count; i++) {
        for (int r = 0; r < WAVE_RUNGS; r++)
            ladder[i].rung[r] = wave[i];
        smooth(&smoother, &ladder[i]);
    }
    smoother.first = smoother.second = ladder[count - 1];
    for (int i = count - 1; i >= 0; i--)
        smooth(&smoother, &ladder[i]);
}
