#include "recording/csv/spacing.h"

#include <math.h>

#include "base/memory.h"
#include "base/stats.h"

/* A step this many times the median is a gap, or the wait between two bursts. */
static const double LONG_STEP = 4;
/* USB and radio links deliver samples in bursts of up to some dozens; rarer long steps are gaps. */
static const double BURST_SHARE = 0.01;
/* Steps between bursts take at least this many times as long in all as the steps within them. */
static const double BURST_WAIT = 3;
/* Up to this share of steps may be lost samples or repeated rows, without counting as jitter. */
static const double ODD_SHARE = 0.05;
/* A scheduler's delays have a long tail: at three spreads, one step in 20,000 passes for a gap. */
static const double GAP_SPREADS = 3;

/* How many of the sorted steps lie within a tick or a burst. Zero steps always do. */
static size_t count_inner_steps(const double *steps, size_t count)
{
    size_t zeros = 0;
    while (zeros < count && steps[zeros] == 0)
        zeros++;
    if (zeros == count)
        return count;
    double median = steps[zeros + (count - zeros - 1) / 2];
    double inner_time = 0;
    size_t inner = zeros;
    while (inner < count && steps[inner] < LONG_STEP * median)
        inner_time += steps[inner++];
    double waits = (double)(count - inner);
    bool bursts = waits >= 8 && waits >= BURST_SHARE * (double)count &&
                  waits * steps[inner + (count - inner) / 2] > BURST_WAIT * inner_time;
    return bursts ? inner : zeros;
}

/* Counts the samples between the first and the last tick of each unbroken run. */
static void measure_period(struct spacing *spacing, const double *stamps, size_t count,
                           double least_tick, double spread, bool coarse)
{
    double elapsed = 0, samples = 0, runs = 0;
    size_t first = 0; /* the run's first tick; 0 while it has none */
    for (size_t i = 1, last = 0; i < count; i++) {
        double step = stamps[i] - stamps[i - 1];
        if (step < least_tick)
            continue;
        if (first == 0 || step > spacing->longest) {
            first = i;
        } else {
            elapsed += stamps[i] - stamps[last];
            samples += coarse ? (double)(i - last) : 1; /* a stray repeated row is no sample */
            runs += last == first;
        }
        last = i;
    }
    if (samples > 0) {
        spacing->period = elapsed / samples;
        spacing->doubt = sqrt(runs) * (spread / elapsed + coarse / samples);
    }
}

bool spacing_measure(struct spacing *spacing, const double *stamps, size_t count)
{
    if (count < 2)
        return false;
    size_t step_count = count - 1;
    AUTO(free) double *steps = memory_new(step_count, sizeof *steps);
    for (size_t i = 0; i < step_count; i++)
        steps[i] = stamps[i + 1] - stamps[i];
    stats_sort(steps, step_count);
    size_t inner = count_inner_steps(steps, step_count);
    if (inner == step_count)
        return false;

    const double *ticks = steps + inner;
    size_t last = step_count - inner - 1;
    double tick = ticks[last / 2];
    size_t high = (size_t)((1 - ODD_SHARE) * (double)last);
    while (ticks[high] > LONG_STEP * tick)
        high--;
    double spread = ticks[high] - ticks[(size_t)(ODD_SHARE * (double)last)];
    bool coarse = (double)inner > ODD_SHARE * (double)step_count;
    /* A lost sample doubles the step, give or take the jitter of both its ends. */
    double lost = fmin(0.9 * tick, tick - 2 * spread);
    *spacing = (struct spacing){.period = tick,
                                .slack = spread + (coarse ? tick : 0),
                                .longest = tick + fmax(lost, GAP_SPREADS * spread)};
    measure_period(spacing, stamps, count, ticks[0], spread, coarse);
    return true;
}

static double round_to_digits(double value, int digits)
{
    double scale = pow(10, digits - 1 - floor(log10(value)));
    return round(value * scale) / scale;
}

struct spacing spacing_in_seconds(struct spacing spacing, double unit_s)
{
    spacing.period *= unit_s;
    spacing.slack *= unit_s;
    spacing.longest *= unit_s;
    double allowed = fmax(spacing.doubt, 1e-9) * spacing.period;
    for (int digits = 1; digits <= 9; digits++) {
        double options[] = {1 / round_to_digits(1 / spacing.period, digits),
                            round_to_digits(spacing.period, digits)};
        for (size_t i = 0; i < COUNT_OF(options); i++) {
            if (fabs(options[i] - spacing.period) <= allowed) {
                spacing.period = options[i];
                return spacing;
            }
        }
    }
    return spacing;
}
