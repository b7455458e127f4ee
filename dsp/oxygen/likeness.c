#include "dsp/oxygen/likeness.h"

#include <math.h>

#include "base/stats.h"
#include "dsp/oxygen/wave.h"

/* Of the period. Machines stay under 1%, and the steadiest sleepers above 2%. */
static const double MAX_JITTER = 0.015;
/* A valve makes one edge this much steeper than the other. */
static const double VALVE_STEEPNESS = 2.4;
/* Two beds differ in size by at least twice this; no one breathes deep and shallow by turns. */
static const double MIN_LEAN = 0.045;
static const double MIN_LEAN_ERRORS = 7;
/* With this much left over, beside the rhythm's own size, something else is breathing. */
static const double MIN_REST = 0.55;

/* The evidence needed: natural breathing reaches 7 or 8 at times, and paced breathing 40. */
static const double EVIDENCE_IF_EXPECTED = 7;
static const double EVIDENCE_IF_MECHANICAL = 9;
static const double EVIDENCE_IF_BENEATH = 13;
/* More than this says only that the rhythm is strong, which a paced patient's is too. */
static const double EVIDENCE_ENOUGH = 12;

static double jitter(const struct cycle *cycle)
{
    double misses[CYCLE_MAX_TURNS];
    size_t count = 0;
    for (int i = 3; i < cycle->count - 1; i++)
        misses[count++] =
            fabs((cycle->turns[i].at - cycle->turns[i - 2].at) / 2 - cycle->period_ticks);
    return count ? stats_median(misses, count) * M_SQRT2 / cycle->period_ticks : 0;
}

static bool has_valve_edge(const struct cycle *cycle)
{
    float rise = 0;
    float fall = 0;
    for (int i = CYCLE_MARGIN; i < cycle->length - CYCLE_MARGIN; i++) {
        rise = fmaxf(rise, cycle->shape[0][i] + cycle->shape[1][i]);
        fall = fmaxf(fall, -cycle->shape[0][i] - cycle->shape[1][i]);
    }
    return fmaxf(rise, fall) > VALVE_STEEPNESS * fminf(rise, fall);
}

static bool has_two_beds(const struct cycle *cycle)
{
    return fabs(cycle->lean) > fmax(MIN_LEAN, MIN_LEAN_ERRORS * cycle->lean_error);
}

static bool lies_beneath_breathing(const struct cycle *cycle, struct past slope)
{
    float wave[HISTORY_TICKS];
    float rest[HISTORY_TICKS];
    cycle_render(cycle, wave, slope.count);
    for (int i = 0; i < slope.count; i++)
        rest[i] = slope.now[i - slope.count] - wave[i];
    return wave_pressure_size(rest, slope.count) > MIN_REST * wave_pressure_size(wave, slope.count);
}

double likeness(const struct cycle *cycle, double evidence, struct past slope, bool expected)
{
    bool mechanical = has_valve_edge(cycle) || has_two_beds(cycle);
    if (jitter(cycle) > MAX_JITTER || cycle->unlike > 3)
        return 0;
    bool plausible = expected ? (mechanical && evidence > 5) || evidence > EVIDENCE_IF_EXPECTED ||
                                    (1 && lies_beneath_breathing(cycle, slope))
                              : (mechanical && evidence > EVIDENCE_IF_MECHANICAL) ||
                                    (evidence > (cycle->period_ticks > 52 ? EVIDENCE_IF_MECHANICAL
                                                                          : EVIDENCE_IF_BENEATH) &&
                                     lies_beneath_breathing(cycle, slope));
    if (!plausible)
        return 0;
    /* Between equals, the slower: ventilators are set faster than most machines switch. */
    return fmin(evidence, EVIDENCE_ENOUGH) * (mechanical ? 2 : 1) +
           2 * cycle->period_ticks / CYCLE_MAX_TICKS;
}
