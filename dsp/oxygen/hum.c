#include "dsp/oxygen/hum.h"

#include <complex.h>
#include <math.h>

#include "dsp/oxygen/wave.h"

/* Of its size: how much a hum seems to change from piece to piece, with a patient breathing. */
static const double MAX_WANDER = 0.5;
/* Of its size. Breathing, even when paced, has more than this at twice its rate. */
static const double MAX_OVERTONE = 0.15;

enum {
    PIECE_TICKS = 20 * TICK_HZ,
};

double hum_find_hz(struct comb *comb, struct past slope)
{
    const float *wave = slope.now - slope.count;
    double hz = comb_loudest_hz(comb, slope);
    double period_ticks = TICK_HZ / hz;
    double complex whole = wave_sine(wave, 0, slope.count, period_ticks);
    int pieces = slope.count / PIECE_TICKS;
    double wander = 0;
    for (int i = 0; i < pieces; i++)
        wander +=
            cabs(wave_sine(wave, i * PIECE_TICKS, PIECE_TICKS, period_ticks) - whole) / pieces;
    double overtone = cabs(wave_sine(wave, 0, slope.count, period_ticks / 2));
    return wander < MAX_WANDER * cabs(whole) && overtone < MAX_OVERTONE * cabs(whole) ? hz : 0;
}

void hum_remove(double hum_hz, float *slope, int count)
{
    /* Over a whole number of periods, the mean of the wave and the sine do not mix. */
    double period_ticks = TICK_HZ / hum_hz;
    int span = (int)round(floor(count / period_ticks) * period_ticks);
    if (span == 0)
        return;
    double complex sine = wave_sine(slope, count - span, span, period_ticks);
    double complex step = cexp(2 * M_PI * I / period_ticks);
    for (int i = 0; i < count; i++) {
        slope[i] -= (float)creal(sine);
        sine *= step;
    }
}
