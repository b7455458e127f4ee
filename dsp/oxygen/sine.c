#include "dsp/oxygen/sine.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "dsp/oxygen/wave.h"

/* Of its size: how much a sine seems to change from piece to piece, with a patient breathing. */
static const double MAX_WANDER = 0.5;
/* Of its size. Breathing, even when paced, has more than this at twice its rate. */
static const double MAX_OVERTONE = 0.15;
/* Of the pressure, beside a generator's sine. A triangle has 12% beside its own. */
static const double MAX_IMPURITY = 0.05;

enum {
    PIECE_TICKS = 20 * TICK_HZ,
    PURITY_TICKS = 45 * TICK_HZ,
    MIN_PERIODS = 2, /* in that time: one for each half */
};

/* The size and phase of the sine in `count` ticks from `first` on. */
static double complex measure(double hz, const float *wave, int first, int count)
{
    double complex step = cexp(-2 * M_PI * I * hz / TICK_HZ);
    double complex turn = cexp(-2 * M_PI * I * hz / TICK_HZ * first);
    double complex sum = 0;
    float offset = wave_mean(wave + first, count);
    for (int i = first; i < first + count; i++) {
        sum += (wave[i] - offset) * turn;
        turn *= step;
    }
    return 2 * sum / count;
}

/* Over a whole number of periods, the mean of the wave and the sine do not mix. */
static int whole_periods(double hz, int count)
{
    double period_ticks = TICK_HZ / hz;
    return count < period_ticks ? count : (int)round(floor(count / period_ticks) * period_ticks);
}

bool sine_is_steady(double hz, const float *slope, int count)
{
    double complex whole = measure(hz, slope, 0, count);
    int pieces = count / PIECE_TICKS;
    double wander = 0;
    for (int i = 0; i < pieces; i++)
        wander += cabs(measure(hz, slope, i * PIECE_TICKS, PIECE_TICKS) - whole) / pieces;
    double overtone = cabs(measure(2 * hz, slope, 0, count));
    return wander < MAX_WANDER * cabs(whole) && overtone < MAX_OVERTONE * cabs(whole);
}

void sine_remove(double hz, float *slope, int count)
{
    int span = whole_periods(hz, count);
    double complex sine = measure(hz, slope, count - span, span);
    double complex step = cexp(2 * M_PI * I * hz / TICK_HZ);
    for (int i = 0; i < count; i++) {
        slope[i] -= (float)creal(sine);
        sine *= step;
    }
}

bool sine_is_all(double hz, struct past slope)
{
    int count = slope.count < PURITY_TICKS ? slope.count : PURITY_TICKS;
    if (hz * count < MIN_PERIODS * TICK_HZ)
        return false;
    float rest[PURITY_TICKS];
    memcpy(rest, slope.now - count, (size_t)count * sizeof(float));
    double whole_pa = wave_pressure_size(rest, count);

    /* How far the phase moves from the first half to the second corrects the frequency. */
    int half = whole_periods(hz, count / 2);
    double moved = carg(measure(hz, rest, count - half, half) * conj(measure(hz, rest, 0, half)));
    sine_remove(hz + moved / (2 * M_PI) * TICK_HZ / (count - half), rest, count);
    return wave_pressure_size(rest, count) < MAX_IMPURITY * whole_pa;
}
