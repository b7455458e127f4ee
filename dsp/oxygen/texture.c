#include "dsp/oxygen/texture.h"

#include <math.h>

#include "base/stats.h"
#include "dsp/oxygen/ticks.h"
#include "dsp/oxygen/wave.h"

/* Of the stretches, ranked by roughness: below the middle, as a burst touches several. */
static const double ORDINARY_RANK = 0.4;

/* White noise integrates to about half this, times the size of its steps from tick to tick. */
static const double HISS_SIZE_S = 0.5;
/* The power of those steps over the slope's: 1.5 or more for noise, 0.4 for the fastest breathing.
 */
static const double HISS_ROUGHNESS = 1.1;
/* Their size over their RMS: 0.8 for noise, and far less for the pulses of a demand valve. */
static const double HISS_EVENNESS = 0.72;

/* The median third difference of the ticks of white noise, over their RMS. */
static const double BEND_PER_NOISE = 2.4;

static float bend(const float *slope, int i)
{
    return slope[i + 1] - 2 * slope[i] + slope[i - 1];
}

double texture_roughness(const float *slope, int count)
{
    float sum = 0;
    for (int i = 1; i < count - 1; i++)
        sum += fabsf(bend(slope, i));
    return sum / (double)count;
}

double texture_noise(const float *slope, int count)
{
    double bends[MAX_PHASE_TICKS];
    for (int i = 1; i < count - 1; i++)
        bends[i - 1] = fabsf(bend(slope, i));
    return stats_median(bends, (size_t)count - 2) / (BEND_PER_NOISE * TICK_HZ);
}

double texture_burst(const float *slope, int count, double span)
{
    double sums[MAX_PHASE_TICKS] = {0};
    for (int i = 1; i < count - 1; i++)
        sums[i] = sums[i - 1] + bend(slope, i) * bend(slope, i);

    int ticks = (int)stats_clamp(span, TICK_HZ, count - 2);
    double energies[MAX_PHASE_TICKS / 3];
    size_t found = 0;
    for (int end = count - 2; end >= ticks; end -= ticks / 3)
        energies[found++] = sums[end] - sums[end - ticks];
    double ordinary = stats_quantile(energies, found, ORDINARY_RANK);
    return sqrt((stats_quantile(energies, found, 1) + WAVE_TINY) / (ordinary + WAVE_TINY));
}

bool texture_is_hiss(const float *slope, int count, double size_pa)
{
    int steps = count - 1;
    float step_size = 0;
    for (int i = 0; i < steps; i++)
        step_size += fabsf(slope[i + 1] - slope[i]);
    step_size /= (float)steps;
    double step_power = wave_distance(slope + 1, slope, steps) / (double)steps;
    return size_pa < HISS_SIZE_S * step_size &&
           step_power > HISS_ROUGHNESS * wave_variance(slope, count) &&
           step_size > HISS_EVENNESS * sqrt(step_power);
}
