#include "dsp/oxygen/cycle.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "dsp/oxygen/wave.h"

static const double JITTER = 0.006;
static const double JITTER_TICKS = 0.1;

enum {
    ORDER = 4,
    REACH = 4, /* ticks searched either side of where a turn is due */
};

/* out[i] = wave(at + i), by cubic interpolation. It reads one tick before and two after. */
static void resample(const float *restrict wave, double at, int count, float *restrict out)
{
    double whole = floor(at);
    float u = (float)(at - whole);
    float v = 1 - u;
    const float taps[] = {-u * v * v / 2, v + u * v * (1 - 1.5F * u), u + u * v * (1 - 1.5F * v),
                          -u * u * v / 2};
    wave += (int)whole;
    for (int i = 0; i < count; i++)
        out[i] = taps[0] * wave[i - 1] + taps[1] * wave[i] + taps[2] * wave[i + 1] +
                 taps[3] * wave[i + 2];
}

/* The places from `from` up to `to` in a shape. */
struct part {
    int from, to;
};

/* Reads as much of a turn as the past holds, to the same places that it has in a shape. */
static struct part read_turn(const struct cycle *cycle, struct past slope, double at, float *out)
{
    double start = at - CYCLE_MARGIN;
    int whole = (int)floor(start);
    struct part part = {1 - slope.count - whole, -2 - whole};
    part.from = part.from < 0 ? 0 : part.from;
    part.to = part.to > cycle->length ? cycle->length : part.to;
    if (part.to <= part.from)
        return (struct part){0};
    resample(slope.now, start + part.from, part.to - part.from, out + part.from);
    return part;
}

static void whiten(const struct cycle *cycle, const float *wave, struct part part, float *out)
{
    const float *w = cycle->whitener;
    for (int i = part.from; i < part.to - ORDER; i++)
        out[i] = wave[i] + w[1] * wave[i + 1] + w[2] * wave[i + 2] + w[3] * wave[i + 3] +
                 w[4] * wave[i + 4];
}

static void fit_whitener(struct cycle *cycle, struct past slope)
{
    float rest[HISTORY_TICKS];
    int n = slope.count < 600 ? slope.count : 600;
    cycle_render(cycle, rest, n);
    float offset = wave_mean(slope.now - n, n);
    for (int i = 0; i < n; i++)
        rest[i] = slope.now[i - n] - rest[i] - offset;
    double r[ORDER + 1], a[ORDER + 1] = {1};
    for (int lag = 0; lag <= ORDER; lag++)
        r[lag] = wave_dot(rest, rest + lag, n - lag);
    double left = r[0] * (1 + 0.003) + 1e-12;
    for (int m = 1; m <= 4; m++) {
        double k = 0;
        for (int i = 0; i < m; i++)
            k -= a[i] * r[m - i] / left;
        for (int i = 0; i <= m / 2; i++) {
            double low = a[i], high = a[m - i];
            a[i] = low + k * high;
            a[m - i] = high + k * low;
        }
        left *= 1 - k * k;
    }
    for (int i = 0; i <= ORDER; i++)
        cycle->whitener[i] = a[i];
}

static float distance(const float *a, const float *b, int count)
{
    return wave_dot(a, a, count) - 2 * wave_dot(a, b, count) + wave_dot(b, b, count);
}

struct match {
    double product, energy, noise;
};

static void align(const struct cycle *cycle, struct past slope, struct turn *turn, double jitter,
                  struct match *match)
{
    float seen[CYCLE_SHAPE_TICKS];
    float shape[CYCLE_SHAPE_TICKS];
    struct part part = read_turn(cycle, slope, turn->at, seen);
    int from = part.from + REACH > CYCLE_MARGIN ? part.from + REACH : CYCLE_MARGIN;
    int end = CYCLE_MARGIN + (int)cycle->period_ticks;
    int count = (part.to - REACH - ORDER < end ? part.to - REACH - ORDER : end) - from;
    turn->misfit = INFINITY;
    if (count < REACH)
        return;
    whiten(cycle, seen, part, seen);
    whiten(cycle, cycle->shape[turn->bed], (struct part){0, cycle->length}, shape);

    double costs[2 * REACH + 1];
    double least = INFINITY;
    for (int lag = -REACH; lag <= REACH; lag++) {
        costs[lag + REACH] = distance(seen + from + lag, shape + from, count);
        least = fmin(least, costs[lag + REACH]);
    }
    double stiffness = 3 * least / count / (jitter * jitter);
    int best = 1;
    for (int i = 0; i <= 2 * REACH; i++)
        costs[i] += stiffness * (i - REACH) * (i - REACH);
    for (int i = 1; i < 2 * REACH; i++)
        best = costs[i] < costs[best] ? i : best;
    double bend = costs[best - 1] - 2 * costs[best] + costs[best + 1];
    turn->at += best - REACH;
    if (bend > 0)
        turn->at += stats_clamp((costs[best - 1] - costs[best + 1]) / (2 * bend), -1, 1);

    part = read_turn(cycle, slope, turn->at, seen);
    count = (part.to - ORDER < end ? part.to - ORDER : end) - from;
    if (count < REACH || part.from > from)
        return;
    turn->misfit =
        fmaxf(distance(seen + from, cycle->shape[turn->bed] + from, count), 0) / (float)count;
    whiten(cycle, seen, part, seen);
    double energy = wave_dot(shape + from, shape + from, count);
    double product = wave_dot(seen + from, shape + from, count);
    if (energy <= 0)
        return;
    double noise =
        fmax(wave_dot(seen + from, seen + from, count) - product * product / energy, 0) / count;
    double weight = 1 / (noise / energy + 0.1 * 0.1);
    match->product += weight * product / energy;
    match->energy += weight;
}

static struct fit follow_from(struct cycle *cycle, struct past slope, int first)
{
    double jitter = JITTER * cycle->period_ticks + JITTER_TICKS;
    struct match match = {0};
    int i = first;
    for (; i < CYCLE_MAX_TURNS; i++) {
        struct turn *turn = &cycle->turns[i];
        if (i > 0)
            *turn = (struct turn){turn[-1].at + cycle->period_ticks, !turn[-1].bed, INFINITY};
        if (turn->at >= 0)
            break;
        align(cycle, slope, turn, i <= 1 ? 3 * jitter : jitter, &match);
    }
    cycle->count = i;
    if (match.energy <= 0)
        return (struct fit){1, INFINITY};
    return (struct fit){match.product / match.energy, 1 / sqrt(match.energy)};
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
    return follow_from(cycle, slope, cycle->count - 1);
}

static void average_turns(struct cycle *cycle, struct past slope)
{
    double misfits[CYCLE_MAX_TURNS];
    for (int i = 0; i < cycle->count; i++)
        misfits[i] = fmin(cycle->turns[i].misfit, 1e30);
    double usual = stats_median(misfits, (size_t)cycle->count) + 1e-12;

    float weights[2][CYCLE_SHAPE_TICKS] = {{0}};
    double squares = 0, total = 0;
    memset(cycle->shape, 0, sizeof cycle->shape);
    for (int t = 0; t < cycle->count; t++) {
        const struct turn *turn = &cycle->turns[t];
        float seen[CYCLE_SHAPE_TICKS];
        struct part part = read_turn(cycle, slope, turn->at, seen);
        float weight = (float)(usual / (usual + turn->misfit));
        squares += weight * wave_dot(seen + part.from, seen + part.from, part.to - part.from);
        total += weight * (part.to - part.from);
        for (int i = part.from; i < part.to; i++) {
            cycle->shape[turn->bed][i] += weight * seen[i];
            weights[turn->bed][i] += weight;
        }
    }
    for (int bed = 0; bed < 2; bed++)
        for (int i = 0; i < cycle->length; i++)
            cycle->shape[bed][i] /= weights[bed][i] + 1e-9F;
    cycle->noise =
        fmax(0, squares / total - (wave_dot(cycle->shape[0], cycle->shape[0], cycle->length) +
                                   wave_dot(cycle->shape[1], cycle->shape[1], cycle->length)) /
                                      (2 * cycle->length)) /
        (slope.count / cycle->period_ticks - 2);
    int n = (int)cycle->period_ticks;
    float offset = (wave_mean(cycle->shape[0] + CYCLE_MARGIN, n) +
                    wave_mean(cycle->shape[1] + CYCLE_MARGIN, n)) /
                   2;
    for (int bed = 0; bed < 2; bed++)
        for (int i = 0; i < cycle->length; i++)
            cycle->shape[bed][i] -= offset;
}

static void shrink(float *wave, int n, float noise, int reach)
{
    float sums[CYCLE_SHAPE_TICKS + 1] = {0};
    for (int i = 0; i < n; i++)
        sums[i + 1] = sums[i] + wave[i] * wave[i];
    for (int i = 0; i < n; i++) {
        int low = i < reach ? 0 : i - reach, high = i + reach + 1 > n ? n : i + reach + 1;
        float power = (sums[high] - sums[low]) / (high - low);
        wave[i] *= power > noise ? 1 - noise / power : 0;
    }
}

static void share_between_beds(struct cycle *cycle)
{
    float common[CYCLE_SHAPE_TICKS] = {0}, rest[CYCLE_SHAPE_TICKS] = {0};
    int n = cycle->length;
    for (int i = 0; i < n; i++) {
        common[i] = (cycle->shape[0][i] + cycle->shape[1][i]) / 2;
        rest[i] = (cycle->shape[0][i] - cycle->shape[1][i]) / 2;
    }
    float noise = cycle->noise;
    float lean = wave_dot(rest, common, n) / (wave_dot(common, common, n) + 4 * noise + 1e-12F);
    for (int i = 0; i < n; i++)
        rest[i] -= lean * common[i];
    cycle->unlike = wave_dot(rest, rest, n) / (wave_dot(common, common, n) + 1e-12);
    shrink(rest, n, 2 * noise, 20);
    shrink(common, n, 1 * noise, 10);
    for (int i = 0; i < n; i++) {
        cycle->shape[0][i] = (1 + lean) * common[i] + rest[i];
        cycle->shape[1][i] = (1 - lean) * common[i] - rest[i];
    }
    cycle->lean = lean;
    cycle->lean_error = sqrt(noise / (wave_dot(common, common, n) + 1e-12));
}

void cycle_refresh(struct cycle *cycle, struct past slope)
{
    int span = (cycle->count - 2) / 2 * 2;
    const struct turn *last = &cycle->turns[cycle->count - 2];
    if (span > 0)
        cycle->period_ticks =
            stats_clamp((last->at - last[-span].at) / span, CYCLE_MIN_TICKS / 2, CYCLE_MAX_TICKS);
    cycle->length = (int)cycle->period_ticks + 2 * CYCLE_MARGIN;
    average_turns(cycle, slope);
    share_between_beds(cycle);
    fit_whitener(cycle, slope);
}

static void space_evenly(struct cycle *cycle, struct past slope, double offset)
{
    double first = offset - slope.count - cycle->period_ticks;
    cycle->count = (int)ceil(-first / cycle->period_ticks);
    for (int i = 0; i < cycle->count; i++) {
        double at = first + i * cycle->period_ticks;
        int from = (int)fmax(at, -slope.count);
        int count = (int)fmin(at + cycle->period_ticks, 0) - from;
        float power = wave_dot(slope.now + from, slope.now + from, count);
        cycle->turns[i] = (struct turn){at, i % 2, count > 0 ? power / (float)count : INFINITY};
    }
    cycle_refresh(cycle, slope);
}

/* Where to cut between turns: a little before the sharpest change, where jitter does least harm. */
static int calm_before_switch(const struct cycle *cycle)
{
    int count = (int)cycle->period_ticks;
    float activity[CYCLE_SHAPE_TICKS] = {0};
    for (int bed = 0; bed < 2; bed++) {
        const float *shape = cycle->shape[bed] + CYCLE_MARGIN;
        for (int i = 0; i < count; i++)
            activity[i] += (shape[i + 1] - shape[i]) * (shape[i + 1] - shape[i]);
    }
    float sum = 0, best = -INFINITY;
    int at = 0;
    for (int cut = 0; cut < count; cut++) {
        sum = 0;
        for (int i = -5; i < 5; i++)
            sum -= 4 * activity[(cut + i + count) % count];
        for (int i = 5; i < 15; i++)
            sum += activity[(cut + i) % count];
        if (sum > best)
            best = sum, at = cut;
    }
    return at;
}

void cycle_learn(struct cycle *cycle, struct past slope, double period_ticks)
{
    cycle->period_ticks = period_ticks;
    space_evenly(cycle, slope, 0);
    space_evenly(cycle, slope, calm_before_switch(cycle));
    for (int pass = 0; pass < 2; pass++) {
        follow_from(cycle, slope, 0);
        cycle->turns[0].at = cycle->turns[1].at - cycle->period_ticks;
        cycle_refresh(cycle, slope);
    }
}

void cycle_render(const struct cycle *cycle, float *slope, int count)
{
    memset(slope, 0, (size_t)count * sizeof(float));
    int end = 0;
    for (int t = cycle->count - 1; t >= 0 && end > -count; t--) {
        const struct turn *turn = &cycle->turns[t];
        int start = (int)fmax(ceil(turn->at), -count);
        int length = (int)fmin(end - start, cycle->length - CYCLE_MARGIN - 3 - (start - turn->at));
        resample(cycle->shape[turn->bed], CYCLE_MARGIN + start - turn->at, length,
                 slope + count + start);
        end = start < end ? start : end;
    }
}
