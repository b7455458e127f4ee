#include "dsp/oxygen/repetition.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "dsp/oxygen/cycle.h"
#include "dsp/oxygen/wave.h"

/* Of the pressure's size. A turn swings by 3 to 6 times that, and a step within one by less. */
static const double LEAST_SWING = 2;
/* Turns are taken to vary in length by 5% at most. This allows for chance in a few of them. */
static const double MAX_JITTER = 0.08;
static const double MAX_SIZE_VARIATION = 0.16;
/* Of the shape's size. The measured machine leaves up to 9%, and real sleep seldom under 14%. */
static const double MAX_LEFT = 0.12;
/* The time for which a demand valve's pulse is over half its height. A machine's dip lasts longer.
 */
static const double MAX_PULSE_S = 0.55;
/* A generator's sine has less jitter than this, and less of its slope's power in overtones. */
static const double SINE_JITTER = 0.015;
static const double SINE_OVERTONES = 0.01;

enum {
    MIN_TURNS = 4,
    END_TICKS = 2 * TICK_HZ, /* an edge this near to either end may be cut short */
};

/* Leaves an even number of whole turns between the edges, and returns it. */
static int find_turns(struct repetition_search *search, const float *slope)
{
    struct curve *curve = &search->curve;
    struct train *edges = &search->edges;
    curve->count = REPETITION_TICKS;
    curve->lead = 0;
    wave_integrate(slope, curve->count, curve->pa);
    curve_find_turns(curve);
    curve_thin_turns(curve, LEAST_SWING * wave_size(curve->pa, curve->count));
    curve_rate_bpm(curve, 0, edges);
    if (edges->count <= MIN_TURNS)
        return 0;
    edges->count -= edges->at[edges->count - 1] > REPETITION_TICKS - END_TICKS;
    if (edges->at[0] < END_TICKS)
        memmove(edges->at, edges->at + 1, (size_t)--edges->count * sizeof(double));
    edges->count -= edges->count % 2 == 0;
    return edges->count - 1;
}

/* From the lengths of whole cycles, since the two beds may take unequal turns. */
static double jitter_of(const struct train *edges, double period_ticks)
{
    double squares = 0;
    for (int i = 2; i < edges->count; i++)
        squares += pow(edges->at[i] - edges->at[i - 2] - period_ticks, 2);
    return sqrt(2 * squares / (edges->count - 2)) / period_ticks;
}

/* From the swing around each edge. Each bed is compared with itself. */
static double size_variation_of(const struct curve *curve, const struct train *edges)
{
    double squares = 0;
    for (int bed = 0; bed < 2; bed++) {
        double swings_pa[MAX_BREATHS];
        size_t count = 0;
        for (int i = 1 + bed; i < edges->count - 1; i += 2) {
            int from = (int)((edges->at[i - 1] + edges->at[i]) / 2);
            int to = (int)((edges->at[i] + edges->at[i + 1]) / 2);
            swings_pa[count++] = wave_range(curve->pa + from, to - from + 1);
        }
        if (count > 1)
            squares += (double)(count - 1) *
                       pow(stats_deviation(swings_pa, count) / stats_mean(swings_pa, count), 2);
    }
    return sqrt(squares / (edges->count - 4));
}

static bool is_pulses(const struct curve *curve, int turns)
{
    float highest_pa = 0;
    for (int i = 0; i < curve->count; i++)
        highest_pa = fmaxf(highest_pa, fabsf(curve->pa[i]));
    int high_ticks = 0;
    for (int i = 0; i < curve->count; i++)
        high_ticks += fabsf(curve->pa[i]) > highest_pa / 2;
    return high_ticks < MAX_PULSE_S * TICK_HZ * turns;
}

/* At first, each edge is taken to begin a turn. */
static void time_by_edges(struct warp *warp, const struct train *edges)
{
    int edge = 0;
    for (int tick = 0; tick < REPETITION_TICKS; tick++) {
        edge += edge + 2 < edges->count && tick >= edges->at[edge + 1];
        double part = (tick - edges->at[edge]) / (edges->at[edge + 1] - edges->at[edge]);
        warp->cycles[tick] = (float)(edge + part) / 2;
    }
}

/* The mean of a whole number of cycles, each by its own timing, as a Fourier sum. */
static void average(const struct warp *warp, const float *slope, struct repetition *found)
{
    const float *cycles = warp->cycles;
    int last = REPETITION_TICKS - 2;
    float whole = fmaxf(floorf(cycles[last] - cycles[0]), 1);
    int count = cycle_harmonics(found->period_ticks);
    found->shape = (struct harmonics){0};
    for (int tick = last; tick > 0 && cycles[last] - cycles[tick] < whole; tick--) {
        float complex step = cexpf((float)(-2 * M_PI) * cycles[tick] * I);
        float complex term = slope[tick] / (float)(whole * found->period_ticks);
        for (int k = 1; k < count; k++) {
            term *= step;
            found->shape.at[k] += term;
        }
    }
}

static bool is_exact_sine(const struct repetition *found)
{
    float overtones = harmonic_power(found->shape.at[4]) + harmonic_power(found->shape.at[6]);
    return found->jitter < SINE_JITTER &&
           overtones < SINE_OVERTONES * harmonic_power(found->shape.at[2]);
}

/* Returns what the shape leaves, as a share of its size. */
static double learn_shape(struct repetition_search *search, const struct transforms *transforms,
                          struct past whole, struct repetition *found)
{
    struct pattern pattern = {.period_ticks = found->period_ticks, .jitter = MAX_JITTER / 2};
    time_by_edges(&search->warp, &search->edges);
    for (int pass = 0; pass < 2; pass++) {
        average(&search->warp, whole.now - whole.count, found);
        harmonics_tabulate(transforms, &found->shape, cycle_harmonics(found->period_ticks),
                           &pattern.table);
        warp_fit(&search->warp, &pattern, whole);
    }
    return warp_left(&search->warp, whole, warp_gain(&search->warp, whole));
}

bool repetition_find(struct repetition_search *search, const struct transforms *transforms,
                     const float *now, double tolerance, struct repetition *found)
{
    float slope[REPETITION_TICKS];
    wave_centre(now - REPETITION_TICKS, REPETITION_TICKS, slope);
    found->turns = find_turns(search, slope);
    if (found->turns < MIN_TURNS)
        return false;
    const struct train *edges = &search->edges;
    found->period_ticks = 2 * (edges->at[found->turns] - edges->at[0]) / found->turns;
    found->jitter = jitter_of(edges, found->period_ticks);
    found->size_variation = size_variation_of(&search->curve, edges);
    bool even = found->period_ticks >= CYCLE_MIN_TICKS && found->period_ticks <= CYCLE_MAX_TICKS &&
                found->jitter < tolerance * MAX_JITTER &&
                found->size_variation < tolerance * MAX_SIZE_VARIATION;
    if (!even || is_pulses(&search->curve, edges->count))
        return false;
    struct past whole = {slope + REPETITION_TICKS, REPETITION_TICKS};
    found->left = learn_shape(search, transforms, whole, found);
    return found->left < tolerance * MAX_LEFT && !is_exact_sine(found);
}
