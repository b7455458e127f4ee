#include "dsp/oxygen/cycle.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "dsp/oxygen/wave.h"

/* How far a switch is expected to stray: a share of the period, and some ticks for the valve. */
static const double JITTER_SHARE = 0.01;
static const double JITTER_TICKS = 0.17;
/* A turn is held to its time as if noise had this many times its power: it is never quite white. */
static const double NOISE_CAUTION = 8;
/* No one turn tells the gain better than this, since turns differ. */
static const double TURN_GAIN_ERROR = 0.1;
/* A fresh shape with this share of the usual error starts the memory again. */
static const double CLEANER = 0.6;

enum {
    REACH = 4, /* ticks searched either side of where a turn is due */
    LAGS = 2 * REACH + 1,
    ERROR_LAGS = 15, /* about half a breath */
    LEARNING_PASSES = 2,
    WHITENING_TICKS = 30 * TICK_HZ,
    MEMORY_TICKS = 900 * TICK_HZ,    /* few stay in step with a machine for longer */
    HEAD_START_TICKS = 60 * TICK_HZ, /* what the shape as first learnt counts for */
    CALM_TICKS = 5,                  /* either side of the cut between two turns */
};

/* The turn and its shape, whitened, over the part that is compared. */
struct pair {
    float seen[SHAPE_MAX_TICKS], shape[SHAPE_MAX_TICKS];
    int from, count;
    float misfit; /* before whitening */
};

/* Breathing is smooth, and in every turn. Coughs and speech are rough, and worth avoiding. */
static float roughness_between(const float *seen, const float *shape, int count)
{
    float steps[SHAPE_MAX_TICKS] = {0};
    for (int i = 0; i + 1 < count; i++)
        steps[i] = seen[i + 1] - shape[i + 1] - (seen[i] - shape[i]);
    return wave_dot(steps, steps, count - 1) / (float)count;
}

/* Whether enough of the turn is in the past, with `reach` ticks to spare at either end. */
static bool read_pair(const struct cycle *cycle, struct past slope, const struct turn *turn,
                      int reach, struct pair *pair)
{
    const float *shape = cycle->shape.slope[turn->bed];
    float seen[SHAPE_MAX_TICKS];
    struct part part = shape_read_turn(&cycle->shape, slope, turn->at, seen);
    int from = part.from + reach > SHAPE_MARGIN ? part.from + reach : SHAPE_MARGIN;
    int to = part.to - reach - WHITENER_ORDER;
    int end = cycle->shape.length - SHAPE_MARGIN;
    pair->from = from;
    pair->count = (to < end ? to : end) - from;
    if (pair->count < REACH)
        return false;
    pair->misfit = roughness_between(seen + from, shape + from, pair->count);
    whitener_apply(&cycle->whitener, seen + part.from, part.to - part.from, pair->seen + part.from);
    whitener_apply(&cycle->whitener, shape, cycle->shape.length, pair->shape);
    return true;
}

/* The likeliest lag. A turn that the patient drowns stays where it was due. */
static double best_lag(const struct pair *pair, double jitter_ticks)
{
    double costs[LAGS];
    double least = INFINITY;
    for (int i = 0; i < LAGS; i++) {
        costs[i] = wave_distance(pair->seen + pair->from + i - REACH, pair->shape + pair->from,
                                 pair->count);
        least = costs[i] < least ? costs[i] : least;
    }
    double stiffness = NOISE_CAUTION * least / pair->count / (jitter_ticks * jitter_ticks);
    for (int i = 0; i < LAGS; i++)
        costs[i] += stiffness * (i - REACH) * (i - REACH);
    int best = REACH;
    for (int i = 1; i < LAGS - 1; i++)
        best = costs[i] < costs[best] ? i : best;
    double bend = costs[best - 1] - 2 * costs[best] + costs[best + 1];
    double fraction = bend > 0 ? (costs[best - 1] - costs[best + 1]) / (2 * bend) : 0;
    return best - REACH + stats_clamp(fraction, -1, 1);
}

/*
 * The variance of the dot product of two unrelated waves, from their autocorrelations. Whitening
 * alone will not do: in a phase with a cough, the filter suits the cough and not the calm turns.
 */
static double chance_product(const float *a, const float *b, int count)
{
    double sum = (double)wave_dot(a, a, count) * wave_dot(b, b, count);
    for (int lag = 1; lag < ERROR_LAGS && lag < count; lag++)
        sum += 2 * (1 - (double)lag / ERROR_LAGS) * wave_dot(a, a + lag, count - lag) *
               wave_dot(b, b + lag, count - lag);
    return fmax(sum, 0) / count;
}

/* Moves the turn to where it fits best, and measures it there. */
static struct fit align(const struct cycle *cycle, struct past slope, struct turn *turn)
{
    const struct fit unknown = {1, INFINITY};
    struct pair pair;
    if (!read_pair(cycle, slope, turn, REACH, &pair))
        return unknown;
    turn->at += best_lag(&pair, JITTER_SHARE * cycle->period_ticks + JITTER_TICKS);
    if (!read_pair(cycle, slope, turn, 0, &pair))
        return unknown;
    turn->misfit = pair.misfit;

    float *seen = pair.seen + pair.from;
    const float *shape = pair.shape + pair.from;
    double energy = wave_dot(shape, shape, pair.count);
    if (energy <= 0)
        return unknown;
    double gain = wave_dot(seen, shape, pair.count) / energy;
    for (int i = 0; i < pair.count; i++)
        seen[i] -= (float)gain * shape[i];
    double variance = chance_product(seen, shape, pair.count) / (energy * energy);
    return (struct fit){gain, sqrt(variance + TURN_GAIN_ERROR * TURN_GAIN_ERROR)};
}

static void fit_whitener(struct cycle *cycle, struct past slope)
{
    float own[WHITENING_TICKS];
    float rest[WHITENING_TICKS];
    cycle_split(cycle, (struct past){slope.now, WHITENING_TICKS}, own, rest);
    float offset = wave_mean(rest, WHITENING_TICKS);
    for (int i = 0; i < WHITENING_TICKS; i++)
        rest[i] -= offset;
    cycle->whitener = whitener_fit(rest, WHITENING_TICKS);
}

/* Puts each turn from `first` on where it is due, up to the one that is under way. */
static void foretell(struct cycle *cycle, int first)
{
    for (cycle->count = first; cycle->count < MAX_TURNS; cycle->count++) {
        const struct turn *last = &cycle->turns[cycle->count - 1];
        if (last->at + cycle->period_ticks >= 0)
            break;
        cycle->turns[cycle->count] =
            (struct turn){last->at + cycle->period_ticks, !last->bed, INFINITY};
    }
}

/* Times each turn from `first` on, starting from the one before it. */
static struct fit follow_from(struct cycle *cycle, struct past slope, int first)
{
    double sum = 0;
    double weight = 0;
    foretell(cycle, first);
    for (int i = first; i < cycle->count; i++) {
        struct fit fit = align(cycle, slope, &cycle->turns[i]);
        foretell(cycle, i + 1);
        sum += fit.gain / (fit.error * fit.error);
        weight += 1 / (fit.error * fit.error);
    }
    return weight > 0 ? (struct fit){sum / weight, 1 / sqrt(weight)} : (struct fit){1, INFINITY};
}

struct fit cycle_follow(struct cycle *cycle, struct past slope, int ticks)
{
    for (int i = 0; i < cycle->count; i++)
        cycle->turns[i].at -= ticks;
    int gone = 0;
    while (gone + 2 < cycle->count && cycle->turns[gone + 1].at < -slope.count)
        gone++;
    cycle->count -= gone;
    memmove(cycle->turns, cycle->turns + gone, (size_t)cycle->count * sizeof(struct turn));

    int first = cycle->count - 1;
    foretell(cycle, first);
    fit_whitener(cycle, slope);
    return follow_from(cycle, slope, first);
}

static void cycle_refresh(struct cycle *cycle, struct past slope)
{
    /* An even number of turns, since the beds may not take equally long. */
    const struct turn *last = &cycle->turns[cycle->count - 2];
    int span = (cycle->count - 3) / 2 * 2;
    cycle->period_ticks =
        stats_clamp((last->at - last[-span].at) / span, TURN_MIN_TICKS, TURN_MAX_TICKS);
    shape_average(&cycle->shape, slope, cycle->turns, cycle->count, cycle->period_ticks);
}

void cycle_mature(struct cycle *cycle, struct past slope, int ticks)
{
    struct shape old = cycle->shape;
    cycle_refresh(cycle, slope);
    /* Once the patient has gone, the fresh shape is far the better, and must not be held back. */
    double error = cycle->shape.lean_error;
    if (error < CLEANER * cycle->usual_error)
        cycle->age_ticks = 0;
    cycle->age_ticks = (int)fmin(cycle->age_ticks + ticks, MEMORY_TICKS);
    double fresh = (double)ticks / (cycle->age_ticks + HEAD_START_TICKS);
    cycle->usual_error += fresh * (error - cycle->usual_error);
    shape_blend(&cycle->shape, &old, (float)(1 - fresh));
}

float cycle_novelty_pa(const struct cycle *cycle, struct past slope)
{
    float change[MAX_PHASE_TICKS] = {0};
    wave_resample(slope.now, -slope.count - 2 * cycle->period_ticks, slope.count, change);
    for (int i = 0; i < slope.count; i++)
        change[i] -= slope.now[i - slope.count];
    return wave_pressure_size(change, slope.count);
}

static void space_evenly(struct cycle *cycle, struct past slope, int offset)
{
    double first = offset - slope.count - cycle->period_ticks;
    cycle->count = (int)ceil(-first / cycle->period_ticks);
    for (int i = 0; i < cycle->count; i++) {
        double at = first + i * cycle->period_ticks;
        int from = (int)fmax(at, -slope.count);
        int count = (int)fmin(at + cycle->period_ticks, 0) - from;
        float energy = wave_dot(slope.now + from, slope.now + from, count);
        cycle->turns[i] = (struct turn){at, i % 2, count > 0 ? energy / (float)count : INFINITY};
    }
    cycle_refresh(cycle, slope);
}

/* Where to cut between turns: in the calm before the sharpest change, as jitter does no harm there.
 */
static int find_cut(const struct shape *shape)
{
    int count = shape->length - 2 * SHAPE_MARGIN;
    float activity[TURN_MAX_TICKS] = {0};
    for (int bed = 0; bed < 2; bed++) {
        const float *slope = shape->slope[bed] + SHAPE_MARGIN;
        for (int i = 0; i < count; i++)
            activity[i] += (slope[i + 1] - slope[i]) * (slope[i + 1] - slope[i]);
    }
    int best_cut = 0;
    float best = -INFINITY;
    for (int cut = 0; cut < count; cut++) {
        float merit = 0;
        for (int i = -CALM_TICKS; i < CALM_TICKS; i++)
            merit += activity[(cut + i + 2 * CALM_TICKS) % count] -
                     4 * activity[(cut + i + count) % count];
        if (merit > best) {
            best = merit;
            best_cut = cut;
        }
    }
    return best_cut;
}

void cycle_learn(struct cycle *cycle, struct past slope, double period_ticks)
{
    cycle->period_ticks = period_ticks;
    cycle->age_ticks = 0;
    cycle->usual_error = 0;
    space_evenly(cycle, slope, 0);
    space_evenly(cycle, slope, find_cut(&cycle->shape));
    for (int pass = 0; pass < LEARNING_PASSES; pass++) {
        fit_whitener(cycle, slope);
        follow_from(cycle, slope, 1);
        cycle->turns[0].at = cycle->turns[1].at - cycle->period_ticks;
        cycle_refresh(cycle, slope);
    }
}

void cycle_split(const struct cycle *cycle, struct past slope, float *own, float *rest)
{
    memset(own, 0, (size_t)slope.count * sizeof(float));
    int end = 0;
    for (int t = cycle->count - 1; t >= 0 && end > -slope.count; t--) {
        const struct turn *turn = &cycle->turns[t];
        int start = (int)stats_clamp(ceil(turn->at), -slope.count, end);
        double into = SHAPE_MARGIN + start - turn->at;
        int count = (int)fmin(end - start, cycle->shape.length - 2 - into);
        wave_resample(cycle->shape.slope[turn->bed], into, count, own + slope.count + start);
        end = start;
    }
    for (int i = 0; i < slope.count; i++)
        rest[i] = slope.now[i - slope.count] - own[i];
}
