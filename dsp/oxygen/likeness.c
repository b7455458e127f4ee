#include "dsp/oxygen/likeness.h"

#include <math.h>

#include "base/stats.h"
#include "dsp/oxygen/wave.h"

/* Of the period. Machines stay under 1%, and the steadiest sleepers above 2%. */
static const double MAX_JITTER = 0.015;
/* Beyond this the two beds are not alike at all, and the period is some fraction of the true one.
 */
static const double MAX_UNLIKENESS = 3;
/* A valve makes one edge this much steeper than the other. */
static const float VALVE_STEEPNESS = 2.4F;
/* No one breathes deep and shallow by turns, by this much and this many standard errors. */
static const double MIN_BED_RATIO = 1.09;
static const double MIN_LEAN_ERRORS = 4;
/* With this much left over, beside the rhythm's own size, something else is breathing. */
static const double MIN_REST = 0.55;
/* Ventilators are seldom set below 12/min. */
static const double SLOWEST_PACED_TICKS = 5.2 * TICK_HZ;

/* The comb's evidence. Natural breathing reaches 8 at times, and half-paced breathing 12. */
static const double EVIDENCE_FAINT = 5;
static const double EVIDENCE_FAIR = 7;
static const double EVIDENCE_STRONG = 12.5;

static double jitter(const struct cycle *cycle)
{
    double misses[MAX_TURNS];
    size_t count = 0;
    for (int i = 3; i < cycle->count - 1; i++)
        misses[count++] =
            fabs(cycle->turns[i].at - cycle->turns[i - 2].at - 2 * cycle->period_ticks);
    return stats_median(misses, count) / M_SQRT2 / cycle->period_ticks;
}

static bool has_valve_edge(const struct shape *shape)
{
    float both[SHAPE_MAX_TICKS] = {0};
    for (int i = 0; i < shape->length; i++)
        both[i] = shape->slope[0][i] + shape->slope[1][i];
    return likeness_of_valve(both + SHAPE_MARGIN, shape->length - 2 * SHAPE_MARGIN);
}

static double bed_power(const struct shape *shape, int bed)
{
    float pressure[TURN_MAX_TICKS] = {0};
    int count = shape->length - 2 * SHAPE_MARGIN;
    float sum = 0;
    for (int i = 0; i < count; i++)
        pressure[i] = sum += shape->slope[bed][SHAPE_MARGIN + i];
    return wave_variance(pressure, count);
}

/* In the pressure too: sharp pulses seem to alternate in slope as they drift across the ticks. */
static bool has_two_beds(const struct shape *shape)
{
    int larger = shape->lean < 0;
    return fabs(shape->lean) > MIN_LEAN_ERRORS * shape->lean_error &&
           bed_power(shape, larger) > MIN_BED_RATIO * MIN_BED_RATIO * bed_power(shape, !larger);
}

static bool lies_beneath_breathing(const struct cycle *cycle, struct past slope)
{
    float own[HISTORY_TICKS];
    float rest[HISTORY_TICKS];
    cycle_split(cycle, slope, own, rest);
    return wave_pressure_size(rest, slope.count) > MIN_REST * wave_pressure_size(own, slope.count);
}

bool likeness_of_valve(const float *slope, int count)
{
    float mean = wave_mean(slope, count);
    float rise = 0;
    float fall = 0;
    for (int i = 0; i < count; i++) {
        rise = slope[i] - mean > rise ? slope[i] - mean : rise;
        fall = mean - slope[i] > fall ? mean - slope[i] : fall;
    }
    return fmaxf(rise, fall) > VALVE_STEEPNESS * fminf(rise, fall);
}

double likeness(const struct cycle *cycle, double evidence, struct past slope, bool expected)
{
    const struct shape *shape = &cycle->shape;
    if (jitter(cycle) > MAX_JITTER || shape->unlikeness > MAX_UNLIKENESS || shape->lean_error > 1)
        return 0;
    bool mechanical = has_valve_edge(shape) || has_two_beds(shape);
    bool enough_alone =
        expected ? evidence > (mechanical ? EVIDENCE_FAINT : EVIDENCE_FAIR) : mechanical;
    bool enough_beneath =
        expected || evidence > EVIDENCE_STRONG || cycle->period_ticks > SLOWEST_PACED_TICKS;
    if (!enough_alone && !(enough_beneath && lies_beneath_breathing(cycle, slope)))
        return 0;
    /* A paced patient's evidence is strong too. Between equals, the slower is the machine. */
    return fmin(evidence, EVIDENCE_STRONG) * (mechanical ? 2 : 1) +
           2 * cycle->period_ticks / TURN_MAX_TICKS;
}
