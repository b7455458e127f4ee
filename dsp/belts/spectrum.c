#include "dsp/belts/spectrum.h"

#include <math.h>

#include "base/stats.h"

static const double BIN_BPM = (double)TICKS_PER_MINUTE / SPECTRUM_POINTS;

/* Of the usual energy: it keeps the very quietest moments from deciding everything. */
static const double QUIET_FLOOR = 0.5;
/* The floor is read this far to each side of a line. A faster heart wanders further. */
static const double FLOOR_REACH_BPM = 20;
static const double FLOOR_REACH = 0.25;
/* Below this the band's own filter lowers it. */
static const double LOWEST_FLOOR_BPM = 30;
/* A line's own flanks, and its sidebands from the breath's pull on the heart, lie within this. */
static const double LINE_REACH = 0.12;
/* Lower bins there are taken for noise. */
static const double LINE_OVER_FLOOR = 3;

enum {
    SEGMENT_TICKS = 28 * BELTS_TICK_HZ, /* a heart keeps its rate about this long */
    ENERGY_TICKS = 7,                   /* each way, twice over: about one corner of a breath */
};

static void blur(const float *in, int count, float *out)
{
    double sum = 0;
    for (int i = -ENERGY_TICKS; i < count; i++) {
        sum += i + ENERGY_TICKS < count ? in[i + ENERGY_TICKS] : 0;
        sum -= i > ENERGY_TICKS ? in[i - ENERGY_TICKS - 1] : 0;
        if (i >= 0)
            out[i] = sum > 0 ? (float)sum : 0;
    }
}

static void weigh(const float *slope, int count, float *weights)
{
    float energy[MAX_STRETCH_TICKS];
    for (int i = 0; i < count; i++)
        weights[i] = slope[i] * slope[i];
    blur(weights, count, energy);
    blur(energy, count, weights);

    double samples[MAX_STRETCH_TICKS / BELTS_TICK_HZ + 1];
    size_t taken = 0;
    for (int i = 0; i < count; i += BELTS_TICK_HZ)
        samples[taken++] = weights[i];
    double usual = stats_median(samples, taken);
    for (int i = 0; i < count; i++)
        weights[i] = usual > 0 ? (float)(usual / (weights[i] + QUIET_FLOOR * usual)) : 1;
}

/* Flat in the middle half, so that little of a short stretch is wasted. */
static float taper(int i, int length)
{
    float edge = 4 * ((float)(2 * i < length ? i : length - 1 - i) + 0.5F) / (float)length;
    return edge < 1 ? edge * edge * (3 - 2 * edge) : 1;
}

/* Returns the peak that a sine of amplitude 1 would have added. */
static double add_segment(struct spectrum *spectrum, kiss_fftr_cfg fft, const float *slope,
                          const float *weights, int length)
{
    float points[SPECTRUM_POINTS] = {0};
    kiss_fft_cpx bins[SPECTRUM_BINS];
    double total = 0;
    for (int i = 0; i < length; i++) {
        float weight = taper(i, length) * weights[i];
        points[i] = weight * slope[i];
        total += weight;
    }
    kiss_fftr(fft, points, bins);
    for (int bin = 0; bin < SPECTRUM_BINS; bin++)
        spectrum->power[bin] += fft_power(bins[bin]);
    return total * total / 4;
}

/* What taking the slope does to the power of a bin. */
static double slope_gain(int bin)
{
    double angle = 2 * M_PI * bin / SPECTRUM_POINTS;
    return angle * angle * (1 - angle * angle / 12);
}

void spectrum_measure(struct spectrum *spectrum, kiss_fftr_cfg fft, const float *wave, int count,
                      enum weighting weighting)
{
    /* Breathing's remains fall steeply with frequency. In the slope they are nearer to level. */
    float slope[MAX_STRETCH_TICKS] = {0}, weights[MAX_STRETCH_TICKS] = {0};
    count--;
    for (int i = 0; i < count; i++) {
        slope[i] = wave[i + 1] - wave[i];
        weights[i] = 1;
    }
    if (weighting == WEIGH_QUIET)
        weigh(slope, count, weights);

    int length = count < SEGMENT_TICKS ? count : SEGMENT_TICKS;
    int hops = (3 * (count - length) + length - 1) / length;
    *spectrum = (struct spectrum){.width_bpm = 1.2 * TICKS_PER_MINUTE / length,
                                  .averaged = (double)count / length};
    double unit = 0;
    for (int hop = 0; hop <= hops; hop++) {
        int start = hop ? (count - length) * hop / hops : 0;
        unit += add_segment(spectrum, fft, slope + start, weights + start, length);
    }
    for (int bin = 1; bin < SPECTRUM_BINS; bin++)
        spectrum->power[bin] /= unit * slope_gain(bin);
}

static int bin_of(double rate_bpm)
{
    return (int)stats_clamp(round(rate_bpm / BIN_BPM), 1, SPECTRUM_BINS - 2);
}

static int highest_bin(const struct spectrum *spectrum, double low_bpm, double high_bpm)
{
    int best = bin_of(low_bpm);
    for (int bin = best, last = bin_of(high_bpm); bin <= last; bin++)
        best = spectrum->power[bin] > spectrum->power[best] ? bin : best;
    return best;
}

double spectrum_highest(const struct spectrum *spectrum, double low_bpm, double high_bpm)
{
    return sqrt(spectrum->power[highest_bin(spectrum, low_bpm, high_bpm)]);
}

static double floor_at(const struct spectrum *spectrum, int middle)
{
    double around[SPECTRUM_BINS];
    size_t count = 0;
    int reach = bin_of(fmax(FLOOR_REACH_BPM, FLOOR_REACH * middle * BIN_BPM));
    reach = (int)fmin(reach, middle - bin_of(LOWEST_FLOOR_BPM));
    for (int i = bin_of(1.5 * spectrum->width_bpm); i <= reach; i += 2) {
        around[count++] = spectrum->power[middle - i] * slope_gain(middle - i);
        around[count++] = spectrum->power[middle + i] * slope_gain(middle + i);
    }
    return stats_median(around, count) / slope_gain(middle);
}

static struct spectral_line line_at(const struct spectrum *spectrum, int bin)
{
    const double *power = spectrum->power;
    double floor = floor_at(spectrum, bin);
    double area = 0;
    int reach = (int)(LINE_REACH * bin);
    for (int i = bin - reach; i <= bin + reach; i++)
        area += power[i] > LINE_OVER_FLOOR * floor ? power[i] - floor : 0;
    double bend = 2 * power[bin] - power[bin - 1] - power[bin + 1];
    double offset = bend > 0 ? (power[bin + 1] - power[bin - 1]) / (2 * bend) : 0;
    return (struct spectral_line){
        .rate_bpm = (bin + stats_clamp(offset, -0.5, 0.5)) * BIN_BPM,
        .amplitude = sqrt(power[bin]),
        .size = sqrt(area * BIN_BPM / spectrum->width_bpm),
        .prominence = floor > 0 ? power[bin] / floor : 0,
    };
}

struct spectral_line spectrum_line(const struct spectrum *spectrum, double low_bpm, double high_bpm)
{
    return line_at(spectrum, highest_bin(spectrum, low_bpm, high_bpm));
}

static bool peaks_above(const struct spectrum *spectrum, int bin, double amplitude)
{
    const double *power = spectrum->power + bin;
    return *power > amplitude * amplitude && *power >= power[-1] && *power >= power[1];
}

struct spectral_line spectrum_first_line(const struct spectrum *spectrum, double low_bpm,
                                         double high_bpm, double amplitude)
{
    for (int bin = bin_of(low_bpm), last = bin_of(high_bpm); bin <= last; bin++)
        if (peaks_above(spectrum, bin, amplitude))
            return line_at(spectrum, bin);
    return (struct spectral_line){0};
}

struct spectral_line spectrum_best_line(const struct spectrum *spectrum, double low_bpm,
                                        double high_bpm, double prominence)
{
    struct spectral_line best = {0};
    for (int bin = bin_of(low_bpm), last = bin_of(high_bpm); bin <= last; bin++) {
        if (!peaks_above(spectrum, bin, best.amplitude / 2))
            continue;
        struct spectral_line line = line_at(spectrum, bin);
        if (line.prominence >= prominence &&
            line.size * line.amplitude > best.size * best.amplitude)
            best = line;
    }
    return best;
}
