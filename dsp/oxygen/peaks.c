#include "dsp/oxygen/peaks.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"

/* What timing noise alone gives. Below it, one train is no steadier than the other. */
static const double LEAST_VARIATION = 0.02;

/* A swing this small beside the larger ones says nothing about the size of a breath. */
static const double RIPPLE_SHARE = 0.25;

void curve_find_turns(struct curve *curve)
{
    const float *pa = curve->pa;
    int count = 0;
    curve->turns[count++] = 0;
    for (int i = 1; i < curve->count - 1; i++) {
        curve->turns[count] = i;
        count += (pa[i] > pa[i - 1]) != (pa[i + 1] > pa[i]);
    }
    curve->turns[count++] = curve->count - 1;
    curve->turn_count = count;
}

static int find_extremes(const struct curve *curve, double min_pa, int *extremes)
{
    const float *pa = curve->pa;
    int count = 0;
    int direction = 0;
    int high = curve->turns[0];
    int low = high;
    for (int t = 0; t < curve->turn_count; t++) {
        int i = curve->turns[t];
        high = pa[i] > pa[high] ? i : high;
        low = pa[i] < pa[low] ? i : low;
        if (direction >= 0 && pa[high] - pa[i] > min_pa) {
            extremes[count++] = high;
            direction = -1;
            low = i;
        } else if (direction <= 0 && pa[i] - pa[low] > min_pa) {
            extremes[count++] = low;
            direction = 1;
            high = i;
        }
    }
    if (direction)
        extremes[count++] = direction > 0 ? high : low;
    return count;
}

void curve_thin_turns(struct curve *curve, double min_pa)
{
    int extremes[MAX_WAVE_TICKS];
    curve->turn_count = find_extremes(curve, min_pa, extremes);
    memcpy(curve->turns, extremes, (size_t)curve->turn_count * sizeof(int));
}

struct swings curve_swings(const struct curve *curve, double min_pa)
{
    int extremes[MAX_WAVE_TICKS];
    double heights[MAX_WAVE_TICKS];
    int found = find_extremes(curve, min_pa, extremes);
    size_t count = 0;
    for (int i = 1; i < found; i++)
        if (extremes[i] > curve->lead)
            heights[count++] = fabsf(curve->pa[extremes[i]] - curve->pa[extremes[i - 1]]);
    if (count == 0)
        return (struct swings){0};
    /* Between slow breaths, ripples can outnumber them. */
    double ripple_pa = RIPPLE_SHARE * stats_quantile(heights, count, 0.8);
    size_t ripples = 0;
    while (heights[ripples] < ripple_pa)
        ripples++;
    return (struct swings){stats_median(heights + ripples, count - ripples), heights[count - 1]};
}

/* A peak may be flat or have two humps, so it is timed by the steepest part of its edge. */
static double steepest(const float *pa, int from, int to)
{
    float scale = 1 / (pa[to] - pa[from]);
    float total = 0;
    float moment = 0;
    for (int i = from; i < to; i++) {
        float step = (pa[i + 1] - pa[i]) * scale;
        float weight = step * step * (step + fabsf(step));
        total += weight;
        moment += weight * (float)(i - from);
    }
    return from + 0.5 + moment / total;
}

/* Slow breathing has too few edges in a phase, and borrows one from before it. */
static void drop_early_edges(struct train *train)
{
    int early = 0;
    while (early < train->count && train->at[early] < 0)
        early++;
    if (early > 0 && train->count - early < 3)
        early--;
    train->count -= early;
    memmove(train->at, train->at + early, (size_t)train->count * sizeof(double));
}

static void measure(struct train *train, int phase_ticks)
{
    train->rate_bpm = NAN;
    train->variation = train->pause = INFINITY;
    int last = train->count - 1;
    if (last < 1)
        return;
    double mean = (train->at[last] - train->at[0]) / last;
    double longest = fmax(train->at[0], phase_ticks - train->at[last]);
    double squares = pow(fmax(longest - mean, 0), 2); /* a breath is missing at one end */
    for (int i = 0; i < last; i++) {
        double separation = train->at[i + 1] - train->at[i];
        squares += (separation - mean) * (separation - mean);
        longest = separation > longest ? separation : longest;
    }
    train->rate_bpm = 60 * TICK_HZ / mean;
    train->variation = last > 1 ? sqrt(squares / (last - 1)) / mean : INFINITY;
    train->pause = longest / mean;
}

/* One edge of a breath is usually much sharper than the other; polarity decides which. */
static double blend(const struct train *steadier, const struct train *other)
{
    if (isinf(other->variation))
        return isinf(steadier->variation) ? NAN : steadier->rate_bpm;
    double ratio = (steadier->variation + LEAST_VARIATION) / (other->variation + LEAST_VARIATION);
    double weight = ratio * ratio * ratio * ratio;
    return (steadier->rate_bpm + weight * other->rate_bpm) / (1 + weight);
}

double curve_rate_bpm(const struct curve *curve, double min_width_s, struct train *steadier)
{
    const int *extremes = curve->turns;
    int count = curve->turn_count;
    struct train trains[2];
    trains[0].count = trains[1].count = 0;
    double last_at[2] = {-INFINITY, -INFINITY};
    for (int i = 1; i < count; i++) {
        bool rising = curve->pa[extremes[i]] > curve->pa[extremes[i - 1]];
        double at = steepest(curve->pa, extremes[i - 1], extremes[i]);
        if (at - last_at[rising] >= min_width_s * TICK_HZ)
            trains[rising].at[trains[rising].count++] = at - curve->lead;
        last_at[rising] = at;
    }
    for (int i = 0; i < 2; i++) {
        drop_early_edges(&trains[i]);
        measure(&trains[i], curve->count - curve->lead);
    }
    int best = trains[1].variation < trains[0].variation;
    *steadier = trains[best];
    return blend(&trains[best], &trains[!best]);
}
