#include "dsp/oxygen/comb.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "dsp/fft.h"
#include "dsp/oxygen/wave.h"

/* For noise, log(1 + power / geometric mean) has this mean and standard deviation. */
static const float NOISE_MEAN = 0.86F;
static const float NOISE_DEVIATION = 0.56F;
/* A rhythm is really a faster one if the lines between that one's are this share as high. */
static const float FAINT_BETWEEN = 0.35F;
/* Or this share, if that one's lines also hold most of the power; or whatever, if nearly all. */
static const float LOW_BETWEEN = 0.75F;
static const double MOST_POWER = 0.8;
static const double ALL_POWER = 0.985;

/* In logarithms. A background that rises more above its surroundings is a tall line's own skirt. */
static const float MAX_HUMP = 2;
/* A bin that stands this many standard deviations high holds a line. */
static const float MIN_LINE = 1.5F;
/* A comb is judged as if it had this many more teeth, so that a single line proves little. */
static const float SPARE_TEETH = 4;
/* From one comb tried to the next, the last tooth moves by about the width of a line. */
static const double STEP_BINS = 2.5;
/* A piece of the past with this much more power than most is a burst. */
static const double BURST_POWER = 2;

enum {
    FLOOR_BINS = 30, /* either side: wider than a line, but not than the hump of free breathing */
    TAPER_TICKS = 5 * TICK_HZ,
    LINE_BINS = 3,   /* either side of its peak */
    MAX_DIVISOR = 7, /* the longest turn over the shortest */
    PIECE_TICKS = 10 * TICK_HZ,
};

struct match {
    double spacing; /* in bins */
    int teeth;
    float evidence;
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

static float mean_around(const float *sums, int bin, int reach)
{
    int low = bin < reach ? 0 : bin - reach;
    int high = bin + reach > COMB_BINS ? COMB_BINS : bin + reach;
    return (sums[high] - sums[low]) / (float)(high - low);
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
        float background = expf(fminf(mean_around(sums, bin, FLOOR_BINS),
                                      mean_around(sums, bin, 3 * FLOOR_BINS) + MAX_HUMP));
        comb->lines[bin] = (logf(1 + comb->power[bin] / background) - NOISE_MEAN) / NOISE_DEVIATION;
    }
}

/* A smooth cycle has only its first few lines, so the comb may end wherever it does best. */
static struct match match(const struct comb *comb, double spacing)
{
    struct match best = {spacing, 0, 0};
    float sum = 0;
    int teeth = (int)((COMB_BINS - 1) / spacing);
    for (int tooth = 1; tooth <= teeth; tooth++) {
        sum += comb->lines[(int)((float)tooth * (float)spacing + 0.5F)];
        float evidence = sum * comb->scales[tooth];
        best.teeth = evidence > best.evidence ? tooth : best.teeth;
        best.evidence = evidence > best.evidence ? evidence : best.evidence;
    }
    return best;
}

/* The mean height of the first `teeth` lines: of every `divisor`th, or else of those between. */
static float mean_line(const struct comb *comb, double spacing, int teeth, int divisor,
                       bool between)
{
    float sum = 0;
    int count = 0;
    for (int tooth = 1; tooth <= teeth; tooth++) {
        if ((tooth % divisor != 0) == between) {
            sum += comb->lines[(int)(tooth * spacing + 0.5)];
            count++;
        }
    }
    return sum / (float)count;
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

/*
 * Whatever repeats every period also repeats every two, or three. Power alone does not tell, since
 * one line that the patient shares can hold most of it.
 */
static int fundamental(const struct comb *comb, struct match found)
{
    double power = line_power(comb, found.spacing) + WAVE_TINY;
    for (int divisor = (int)fmin(MAX_DIVISOR, found.teeth); divisor > 1; divisor--) {
        float on = mean_line(comb, found.spacing, found.teeth, divisor, false);
        float between = mean_line(comb, found.spacing, found.teeth, divisor, true);
        double share = line_power(comb, divisor * found.spacing) / power;
        if (share > ALL_POWER || between < (share > MOST_POWER ? LOW_BETWEEN : FAINT_BETWEEN) * on)
            return divisor;
    }
    return 1;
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

static double line_centre(const struct comb *comb, int bin)
{
    double moment = 0;
    double total = 0;
    for (int i = bin - LINE_BINS; i <= bin + LINE_BINS; i++) {
        double weight = (double)comb->power[i] * comb->power[i];
        moment += i * weight;
        total += weight;
    }
    return moment / total;
}

/* Logarithms flatten a line's peak, so the spacing is fitted afresh to the peaks of the power. */
static double sharpen(const struct comb *comb, struct match found)
{
    double sum = 0;
    double total = 0;
    for (int tooth = 1; tooth <= found.teeth; tooth++) {
        int bin = (int)(tooth * found.spacing + 0.5);
        double height = comb->lines[bin];
        if (height < MIN_LINE || bin + LINE_BINS >= COMB_BINS)
            continue;
        double weight = height * height * height * tooth;
        sum += weight * line_centre(comb, bin);
        total += weight * tooth;
    }
    return total > 0 ? sum / total : found.spacing;
}

struct rhythm comb_take(struct comb *comb, double max_ticks)
{
    double spacing = COMB_POINTS / max_ticks;
    struct match best = {spacing, 0, 0};
    while (spacing < COMB_POINTS / (double)TURN_MIN_TICKS) {
        struct match found = match(comb, spacing);
        best = found.evidence > best.evidence ? found : best;
        spacing *= 1 + STEP_BINS / COMB_BINS;
    }
    int divisor = fundamental(comb, best);
    spacing = divisor * fmax(sharpen(comb, best), COMB_POINTS / max_ticks);
    /* Unequal beds add lines halfway between. But a third of a period may be another rhythm. */
    remove_lines(comb, divisor > 2 ? spacing : best.spacing / 2);
    return (struct rhythm){COMB_POINTS / spacing, best.evidence};
}

double comb_loudest_hz(struct comb *comb, struct past slope)
{
    take_spectrum(comb, slope);
    int peak = LINE_BINS;
    for (int bin = peak; bin < COMB_BINS - LINE_BINS; bin++)
        peak = comb->power[bin] > comb->power[peak] ? bin : peak;
    return line_centre(comb, peak) * TICK_HZ / COMB_POINTS;
}
