#include "dsp/belts/breaths.h"

#include <math.h>

#include "base/stats.h"
#include "dsp/fir.h"

/* Keeps a breath's depth at 60/min, and takes most noise away. */
static const double SMOOTH_HZ = 1.6;
static const double SMOOTH_REACH_S = 0.8;
/* Of a typical swing. Anything smaller is a heartbeat or a hitch within a breath. */
static const double MIN_SWING = 0.25;
/* Noise alone swings by up to 3 times the mean size of what smoothing takes away. */
static const double MIN_SWING_OVER_NOISE = 5;

/* Each of these halves the quality. */
static const double MAX_VARIATION = 0.33; /* deviation of the breaths' lengths, over their mean */
static const double MAX_PAUSE = 2.5;      /* the longest time without a breath, in breaths */
static const double MAX_SWING = 5;        /* in typical ones: a movement, not even a sigh */
static const double MAX_WANDER = 0.4;     /* of the level, in swings per stroke: drift does that */

enum {
    MIN_BREATHS = 3,
    DEPTH_TICKS = 5 * BELTS_TICK_HZ, /* holds most of a stroke even at 4/min, and little drift */
};

static struct stroke measure_stroke(const float *volume, int from, int to)
{
    double swing = volume[to] - volume[from];
    double total = 0, moment = 0;
    for (int i = from; i < to; i++) {
        double step = (volume[i + 1] - volume[i]) / swing;
        double weight = step > 0 ? step * step * step : 0;
        total += weight;
        moment += weight * (i + 0.5);
    }
    return (struct stroke){moment / total, swing};
}

/* A turn counts once the volume has come back from it by `least`. Cut-off strokes are left out. */
static void find_strokes(struct belts_breaths *breaths, const float *volume, int count,
                         double least)
{
    int direction = 0, high = 0, low = 0, last_turn = 0;
    breaths->count = 0;
    for (int i = 1; i < count && breaths->count < MAX_STROKES; i++) {
        high = volume[i] > volume[high] ? i : high;
        low = volume[i] < volume[low] ? i : low;
        bool falls = direction >= 0 && volume[high] - volume[i] > least;
        if (!falls && !(direction <= 0 && volume[i] - volume[low] > least))
            continue;
        int turn = falls ? high : low;
        if (last_turn > 0)
            breaths->strokes[breaths->count++] = measure_stroke(volume, last_turn, turn);
        last_turn = turn;
        direction = falls ? -1 : 1;
        high = low = i;
    }
}

/* A first idea of the swing, which neither a pause nor one movement decides. */
static double rough_swing(const float *volume, int count)
{
    double ranges[MAX_STRETCH_TICKS / (DEPTH_TICKS / 2)];
    size_t found = 0;
    for (int start = 0; start + DEPTH_TICKS <= count; start += DEPTH_TICKS / 2) {
        float low = volume[start], high = low;
        for (int i = start; i < start + DEPTH_TICKS; i++) {
            low = volume[i] < low ? volume[i] : low;
            high = volume[i] > high ? volume[i] : high;
        }
        ranges[found++] = high - low;
    }
    return stats_quantile(ranges, found, 0.6);
}

static double noise_size(const float *volume, const float *smooth, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += fabsf(volume[i] - smooth[i]);
    return sum / count;
}

/* Sets the median swing within the phase, and returns the largest. */
static double measure_swings(struct belts_breaths *breaths, int lead)
{
    double swings[MAX_STROKES];
    size_t count = 0;
    for (int i = 0; i < breaths->count; i++)
        if (breaths->strokes[i].at >= lead)
            swings[count++] = fabs(breaths->strokes[i].swing);
    breaths->swing = count ? stats_median(swings, count) : 0;
    return count ? swings[count - 1] : 0;
}

/* Breathing gives back what it took in. */
static double wander(const struct stroke *strokes, int count)
{
    double steps[MAX_STROKES];
    for (int i = 1; i < count; i++)
        steps[i - 1] = fabs(strokes[i].swing + strokes[i - 1].swing);
    return stats_median(steps, (size_t)count - 1);
}

static void measure_rate(struct belts_breaths *breaths, const struct stretch *stretch,
                         double largest_swing)
{
    const struct stroke *strokes = breaths->strokes;
    double lengths[MAX_STROKES];
    size_t count = 0;
    int first = breaths->count - 1;
    /* Every stroke ends a whole breath. Slow breathing borrows some from before the phase. */
    for (; first >= 2 && (strokes[first - 1].at >= stretch->lead || count < MIN_BREATHS); first--)
        lengths[count++] = strokes[first].at - strokes[first - 2].at;
    if (count < MIN_BREATHS)
        return;

    double mean = stats_mean(lengths, count);
    double variation = stats_deviation(lengths, count) / mean;
    double pause = fmax(strokes[first - 1].at - stretch->lead,
                        stretch->count - strokes[breaths->count - 1].at);
    pause = fmax(pause, stats_quantile(lengths, count, 1)) / mean;
    double doubt = fmax(variation / MAX_VARIATION, (pause - 1) / (MAX_PAUSE - 1));
    doubt = fmax(doubt, (largest_swing / breaths->swing - 1) / (MAX_SWING - 1));
    doubt = fmax(doubt, wander(strokes, breaths->count) / breaths->swing / MAX_WANDER);
    breaths->rate_bpm = TICKS_PER_MINUTE / mean;
    breaths->quality = 1 / (1 + doubt * doubt);
}

void belts_breaths_find(struct belts_breaths *breaths, const struct stretch *stretch,
                        double least_swing)
{
    struct fir low_pass;
    float smooth[MAX_STRETCH_TICKS];
    fir_design(&low_pass, (int)(SMOOTH_REACH_S * BELTS_TICK_HZ), 0, SMOOTH_HZ / BELTS_TICK_HZ);
    fir_apply(&low_pass, stretch->volume, stretch->count, smooth);

    int lead = stretch->lead, ticks = stretch->count - lead;
    double least = fmax(least_swing, MIN_SWING * rough_swing(smooth + lead, ticks));
    find_strokes(breaths, smooth, stretch->count, least);
    double largest = measure_swings(breaths, lead);
    breaths->rate_bpm = NAN;
    breaths->quality = 0;
    if (breaths->swing >
        MIN_SWING_OVER_NOISE * noise_size(stretch->volume + lead, smooth + lead, ticks))
        measure_rate(breaths, stretch, largest);
    else
        breaths->swing = 0;
}
