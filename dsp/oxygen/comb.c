#include "dsp/oxygen/comb.h"

#include <math.h>
#include <string.h>

#include "dsp/fft.h"
#include "dsp/oxygen/cycle.h"
#include "dsp/oxygen/wave.h"

/* Taken off every line, so that a tooth which meets only noise counts against its comb. */
static const float LINE_COST = 1.2F;
/* A line is compared with the bins at this distance, in widths of a perfect line. */
static const double NEAR_WIDTHS = 1.5;
static const double FAR_WIDTHS = 7;
/* Of the signal, at either end. */
static const double TAPER_SHARE = 0.1;

enum {
    TOP_BIN = COMB_POINTS / 4, /* 2.5 Hz: above it, the jitter of a valve blurs the lines */
    MAX_TEETH = 48,
    TRIED_LINES = 8,   /* the tallest, */
    TRIED_TEETH = 24,  /* each as one of the first teeth of a comb */
    MIN_REPEATS = 4,   /* of a period in the signal */
    PIECES_AROUND = 3, /* either side, over which the power is averaged: a few breaths */
};

void comb_init(struct comb *comb)
{
    comb->fft = fft_new(COMB_POINTS);
}

void comb_finish(struct comb *comb)
{
    free(comb->fft);
}

/* Weighs each moment by how quiet it is. A pause shows the machine well, and a cough hides it. */
static void favour_quiet(float *points, int count)
{
    float powers[COMB_POINTS / COMB_PIECE_TICKS + 1] = {0};
    int pieces = (count + COMB_PIECE_TICKS - 1) / COMB_PIECE_TICKS;
    for (int piece = 0; piece < pieces; piece++) {
        const float *first = points + piece * COMB_PIECE_TICKS;
        powers[piece] = wave_dot(first, first, COMB_PIECE_TICKS);
    }
    float before = 0;
    for (int piece = 0; piece < pieces; piece++) {
        int from = piece < PIECES_AROUND ? 0 : piece - PIECES_AROUND;
        int to = piece + PIECES_AROUND < pieces ? piece + PIECES_AROUND + 1 : pieces;
        float weight = 1 / (wave_mean(powers + from, to - from) + WAVE_TINY);
        before = piece == 0 ? weight : before;
        float step = (weight - before) / COMB_PIECE_TICKS;
        for (int i = 0; i < COMB_PIECE_TICKS; i++)
            points[piece * COMB_PIECE_TICKS + i] *= before + step * (float)i;
        before = weight;
    }
}

static void take_spectrum(struct comb *comb, struct past slope)
{
    const float *first = slope.now - slope.count;
    float mean = wave_mean(first, slope.count);
    memset(comb->points, 0, sizeof comb->points);
    for (int i = 0; i < slope.count; i++)
        comb->points[i] = first[i] - mean;
    favour_quiet(comb->points, slope.count);
    int taper = (int)(TAPER_SHARE * slope.count);
    for (int i = 0; i < taper; i++) {
        comb->points[i] *= (float)i / (float)taper;
        comb->points[slope.count - 1 - i] *= (float)i / (float)taper;
    }
    kiss_fftr(comb->fft, comb->points, comb->bins);
    for (int bin = 0; bin < COMB_BINS; bin++)
        comb->power[bin] = fft_power(comb->bins[bin]) + WAVE_TINY * WAVE_TINY;
}

/* The background is the geometric mean on the louder side, so the flank of a hump is no line. */
static void find_lines(struct comb *comb, double width_bins)
{
    int near = (int)round(NEAR_WIDTHS * width_bins);
    int far = (int)round(FAR_WIDTHS * width_bins);
    float *sums = comb->points;
    sums[0] = 0;
    for (int bin = 0; bin <= TOP_BIN + far; bin++)
        sums[bin + 1] = sums[bin] + logf(comb->power[bin]);
    for (int bin = 0; bin <= TOP_BIN; bin++) {
        float above = sums[bin + far + 1] - sums[bin + near];
        float below = bin < far ? above : sums[bin - near + 1] - sums[bin - far];
        float background = expf((above > below ? above : below) / (float)(far - near + 1));
        comb->lines[bin] = logf(1 + comb->power[bin] / background) - LINE_COST;
    }
}

/* A smooth cycle has only its first few lines, so the comb ends wherever it does best. */
static double evidence_at(const struct comb *comb, double spacing_bins)
{
    double sum = 0;
    double best = 0;
    for (int tooth = 1; tooth <= MAX_TEETH && tooth * spacing_bins < TOP_BIN; tooth++) {
        sum += comb->lines[(int)(tooth * spacing_bins + 0.5)];
        best = sum > best ? sum : best;
    }
    return best;
}

double comb_evidence(const struct comb *comb, double cycle_ticks)
{
    double spacing_bins = COMB_POINTS / cycle_ticks;
    return fmax(evidence_at(comb, spacing_bins), evidence_at(comb, 2 * spacing_bins));
}

/* The top of the parabola through the logarithms of a peak and its neighbours. */
static double peak_centre(const struct comb *comb, int bin)
{
    double below = logf(comb->power[bin - 1] / comb->power[bin]);
    double above = logf(comb->power[bin + 1] / comb->power[bin]);
    bool is_peak = below < 0 && above < 0 && isfinite(below + above);
    return is_peak ? bin + (below - above) / (2 * (below + above)) : bin;
}

/* The bins of the tallest lines, tallest first; 0 where there are too few. */
static void pick_lines(const struct comb *comb, int *picked)
{
    for (int bin = 2; bin < TOP_BIN; bin++) {
        if (comb->power[bin] < comb->power[bin - 1] || comb->power[bin] < comb->power[bin + 1])
            continue;
        int place = TRIED_LINES;
        for (; place > 0; place--) {
            int other = picked[place - 1];
            if (other && comb->lines[other] >= comb->lines[bin])
                break;
            picked[place] = other;
        }
        picked[place] = bin;
    }
}

/* Unequal beds repeat every two turns, and then the second tooth has the most pressure. */
static double cycle_ticks_of(const struct comb *comb, double spacing_bins)
{
    double ticks = COMB_POINTS / spacing_bins;
    float first = comb->power[(int)(spacing_bins + 0.5)];
    float second = comb->power[(int)(2 * spacing_bins + 0.5)] / 4;
    bool one_turn = ticks < CYCLE_MIN_TICKS || (first > second && 2 * ticks <= CYCLE_MAX_TICKS);
    return one_turn ? 2 * ticks : ticks;
}

struct rhythm comb_search(struct comb *comb, struct past slope)
{
    take_spectrum(comb, slope);
    find_lines(comb, (double)COMB_POINTS / slope.count);
    int picked[TRIED_LINES + 1] = {0};
    pick_lines(comb, picked);

    double longest_ticks = fmin(CYCLE_MAX_TICKS, (double)slope.count / MIN_REPEATS);
    struct rhythm best = {0};
    for (int i = 0; i < TRIED_LINES && picked[i]; i++) {
        double centre = peak_centre(comb, picked[i]);
        for (int tooth = 1; tooth <= TRIED_TEETH; tooth++) {
            double ticks = COMB_POINTS * tooth / centre;
            if (2 * ticks < CYCLE_MIN_TICKS || ticks > longest_ticks)
                continue;
            double evidence = evidence_at(comb, centre / tooth);
            if (evidence > best.evidence)
                best = (struct rhythm){cycle_ticks_of(comb, centre / tooth), evidence};
        }
    }
    return best;
}

double comb_loudest_hz(struct comb *comb, struct past slope)
{
    take_spectrum(comb, slope);
    int peak = 1;
    for (int bin = peak; bin < COMB_BINS - 1; bin++)
        peak = comb->power[bin] > comb->power[peak] ? bin : peak;
    return peak_centre(comb, peak) * TICK_HZ / COMB_POINTS;
}
