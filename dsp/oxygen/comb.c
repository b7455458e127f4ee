#include "dsp/oxygen/comb.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "dsp/fft.h"
#include "dsp/oxygen/wave.h"

/* For noise, log(1 + power / geometric mean) has this mean and standard deviation. */
static const float NOISE_MEAN = 0.86F;
static const float NOISE_DEVIATION = 0.56F;
/* A rhythm is really a faster one if that one's lines hold this share of its power. */
static const double MIN_SUBCOMB_SHARE = 0.8;

/* A bin that stands this many standard deviations high holds a line. */
static const float MIN_LINE = 1.5F;
/* A comb is judged as if it had this many more teeth, so that a single line proves little. */
static const float SPARE_TEETH = 4;
/* From one comb tried to the next, the last tooth moves by about the width of a line. */
static const double STEP_BINS = 2.5;
/* A piece of the past with this much more power than most is a burst. */
static const double BURST_POWER = 2;

enum {
    FLOOR_BINS = 60, /* 0.15 Hz either side: far wider than a line */
    TAPER_TICKS = 5 * TICK_HZ,
    LINE_BINS = 3,   /* either side of its peak */
    MAX_DIVISOR = 7, /* the longest turn over the shortest */
    PIECE_TICKS = 10 * TICK_HZ,
};

void comb_init(struct comb *comb)
{
    comb->fft = fft_new(COMB_POINTS);
    for (int teeth = 0; teeth < COMB_MAX_TEETH; teeth++)
        comb->scales[teeth] = 1 / sqrtf((float)teeth + SPARE_TEETH);
}

void comb_finish(struct comb *comb)
{
    free(comb->fft);
}

/* Unmoved by a step in the pressure. */
static float usual_mean(const float *slope, int count)
{
    double means[HISTORY_TICKS / PIECE_TICKS];
    size_t pieces = (size_t)count / PIECE_TICKS;
    for (size_t i = 0; i < pieces; i++)
        means[i] = wave_mean(slope + i * PIECE_TICKS, PIECE_TICKS);
    return (float)stats_median(means, pieces);
}

/* One cough has more power than minutes of the machine. */
static void quieten_bursts(float *points, int count)
{
    double powers[HISTORY_TICKS / PIECE_TICKS];
    double sorted[HISTORY_TICKS / PIECE_TICKS];
    int pieces = count / PIECE_TICKS;
    for (int i = 0; i < pieces; i++) {
        const float *piece = points + i * PIECE_TICKS;
        sorted[i] = powers[i] = wave_dot(piece, piece, PIECE_TICKS);
    }
    double limit = BURST_POWER * stats_quantile(sorted, (size_t)pieces, 0.6);
    for (int i = 0; i < pieces; i++)
        for (int j = 0; j < PIECE_TICKS && powers[i] > limit; j++)
            points[i * PIECE_TICKS + j] *= (float)(limit / powers[i]);
}

static void take_spectrum(struct comb *comb, struct past slope)
{
    const float *first = slope.now - slope.count;
    float mean = usual_mean(first, slope.count);
    memset(comb->points, 0, sizeof comb->points);
    for (int i = 0; i < slope.count; i++)
        comb->points[i] = first[i] - mean;
    quieten_bursts(comb->points, slope.count);
    for (int i = 0; i < TAPER_TICKS; i++) {
        comb->points[i] *= (float)i / TAPER_TICKS;
        comb->points[slope.count - 1 - i] *= (float)i / TAPER_TICKS;
    }
    kiss_fftr(comb->fft, comb->points, comb->bins);
    for (int bin = 0; bin < COMB_BINS; bin++)
        comb->power[bin] = fft_power(comb->bins[bin]) + WAVE_TINY;
}

/* Logarithms, so that many faint lines count for more than one regular breather's strong one. */
void comb_load(struct comb *comb, struct past slope)
{
    take_spectrum(comb, slope);
    float *sums = comb->points;
    sums[0] = 0;
    for (int bin = 0; bin < COMB_BINS; bin++)
        sums[bin + 1] = sums[bin] + logf(comb->power[bin]);
    for (int bin = 0; bin < COMB_BINS; bin++) {
        int low = bin < FLOOR_BINS ? 0 : bin - FLOOR_BINS;
        int high = bin + FLOOR_BINS > COMB_BINS ? COMB_BINS : bin + FLOOR_BINS;
        float background = expf((sums[high] - sums[low]) / (float)(high - low));
        comb->lines[bin] = (logf(1 + comb->power[bin] / background) - NOISE_MEAN) / NOISE_DEVIATION;
    }
}

/* A smooth cycle has only its first few lines, so the comb may end wherever it does best. */
static float evidence(const struct comb *comb, float spacing)
{
    float sum = 0;
    float best = 0;
    int teeth = (int)((COMB_BINS - 1) / spacing);
    for (int tooth = 1; tooth <= teeth; tooth++) {
        sum += comb->lines[(int)((float)tooth * spacing + 0.5F)];
        float found = sum * comb->scales[tooth];
        best = found > best ? found : best;
    }
    return best;
}

static double line_power(const struct comb *comb, double spacing)
{
    double sum = 0;
    for (int tooth = 1; tooth * spacing < COMB_BINS - 1; tooth++) {
        int bin = (int)(tooth * spacing + 0.5);
        if (comb->lines[bin] > MIN_LINE)
            sum += comb->power[bin];
    }
    return sum;
}

/* Whatever repeats every period also repeats every two, or three. */
static double fundamental(const struct comb *comb, double spacing)
{
    double needed = MIN_SUBCOMB_SHARE * line_power(comb, spacing);
    float half_evidence = evidence(comb, (float)spacing) / 2;
    for (int divisor = MAX_DIVISOR; divisor > 1; divisor--)
        if (line_power(comb, divisor * spacing) > needed &&
            evidence(comb, (float)(divisor * spacing)) > half_evidence)
            return divisor * spacing;
    return spacing;
}

static void remove_lines(struct comb *comb, double spacing)
{
    for (int tooth = 1; tooth * spacing < COMB_BINS - 1 - LINE_BINS; tooth++) {
        float *line = &comb->lines[(int)(tooth * spacing + 0.5)];
        if (*line < MIN_LINE)
            continue;
        for (int off = -LINE_BINS; off <= LINE_BINS; off++)
            line[off] = line[off] < 0 ? line[off] : 0;
    }
}

struct rhythm comb_take(struct comb *comb, double max_ticks)
{
    double best_spacing = COMB_POINTS / max_ticks;
    float best = 0;
    double spacing = best_spacing;
    while (spacing < COMB_POINTS / (double)TURN_MIN_TICKS) {
        float found = evidence(comb, (float)spacing);
        if (found > best) {
            best = found;
            best_spacing = spacing;
        }
        spacing *= 1 + STEP_BINS / COMB_BINS;
    }
    spacing = fundamental(comb, best_spacing);
    /* Unequal beds add lines halfway between. But a third of a period may be another rhythm. */
    remove_lines(comb, spacing > 2.5 * best_spacing ? spacing : best_spacing / 2);
    return (struct rhythm){COMB_POINTS / spacing, best};
}
