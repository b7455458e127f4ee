#include "dsp/oxygen/likeness.h"

#include <math.h>

#include "base/stats.h"
#include "dsp/oxygen/wave.h"

/* Of the period. Machines stay under 1%, and the steadiest sleepers above 2%. */
static const double MAX_JITTER = 0.015;
/* Beyond this the two beds are not alike at all, and the period is a fraction of the true one. */
static const double MAX_UNLIKENESS = 3;
/* A valve makes one edge this much steeper than the other. */
static const float VALVE_STEEPNESS = 2.4F;
/* No one breathes deep and shallow by turns, by this much and this many standard errors. */
static const double MIN_BED_RATIO = 1.09;
static const double MIN_LEAN_ERRORS = 4;
/* But one bed three times the other is a breath in and a breath out. */
static const double MAX_LEAN = 0.5;
/* With this much left over, beside the rhythm's own size, something else is breathing. */
static const double MIN_REST = 0.55;
/* With this much, the rhythm is too faint to be worth the risk of taking it out. */
static const double MAX_REST = 6;
/* Ventilators are seldom set below 12/min, and few people breathe below 6/min. */
static const double SLOWEST_PACED_TICKS = 5.2 * TICK_HZ;
static const double SLOWEST_USUAL_TICKS = 10 * TICK_HZ;

/* The comb's evidence. Natural breathing reaches 8 at times, and half-paced breathing 12. */
static const double EVIDENCE_FAINT = 5;
static const double EVIDENCE_FAIR = 7;
static const double EVIDENCE_STRONG = 12.5;

enum {
    ENOUGH_TURNS = 12, /* fewer slow breaths can keep time by chance */
};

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
    return fabs(shape->lean) < MAX_LEAN &&
           fabs(shape->lean) > MIN_LEAN_ERRORS * shape->lean_error &&
           bed_power(shape, larger) > MIN_BED_RATIO * MIN_BED_RATIO * bed_power(shape, !larger);
}

/* The size of what is left without the rhythm, over that of the rhythm. */
static double weigh_rest(const struct cycle *cycle, struct past slope)
{
    float own[HISTORY_TICKS];
    float rest[HISTORY_TICKS];
    cycle_split(cycle, slope, own, rest);
    return wave_pressure_size(rest, slope.count) /
           (double)(wave_pressure_size(own, slope.count) + WAVE_TINY);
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

static bool is_sound(const struct cycle *cycle)
{
    const struct shape *shape = &cycle->shape;
    return jitter(cycle) <= MAX_JITTER && shape->unlikeness <= MAX_UNLIKENESS &&
           shape->lean_error <= 1;
}

/* Even if it is all there is in the signal, so that to be wrong is to lose the patient. */
static bool convinces_alone(const struct cycle *cycle, double evidence, bool mechanical,
                            enum hearing hearing)
{
    if (hearing != HEARING_COMPRESSOR)
        return mechanical;
    bool slow = cycle->period_ticks > SLOWEST_USUAL_TICKS;
    return evidence > (mechanical || slow ? EVIDENCE_FAINT : EVIDENCE_FAIR);
}

/* With breathing on top of it. Faint evidence needs a rhythm that is slow, or the lesser part. */
static bool convinces_beneath(const struct cycle *cycle, double evidence, double rest,
                              enum hearing hearing)
{
    if (rest < MIN_REST || rest > MAX_REST)
        return false;
    if (hearing == HEARING_COMPRESSOR || evidence > EVIDENCE_STRONG)
        return true;
    return cycle->count >= 3 * ENOUGH_TURNS / 2 &&
           (cycle->period_ticks > SLOWEST_PACED_TICKS || (hearing == HEARING_DEAF && rest > 1));
}

double likeness(const struct cycle *cycle, double evidence, struct past slope, enum hearing hearing)
{
    const struct shape *shape = &cycle->shape;
    bool valve = has_valve_edge(shape);
    bool sure = hearing == HEARING_COMPRESSOR || evidence > EVIDENCE_STRONG;
    bool mechanical = valve || (sure && has_two_beds(shape));
    if (!is_sound(cycle) ||
        (hearing != HEARING_COMPRESSOR && !valve && cycle->count < ENOUGH_TURNS))
        return 0;
    double rest = weigh_rest(cycle, slope);
    if (hearing != HEARING_COMPRESSOR && rest > MAX_REST)
        return 0;
    if (!convinces_alone(cycle, evidence, mechanical, hearing) &&
        !convinces_beneath(cycle, evidence, rest, hearing))
        return 0;
    /* A paced patient's evidence is strong too. Between equals, the slower is the machine. */
    return fmin(evidence, EVIDENCE_STRONG) * (mechanical ? 2 : 1) +
           2 * cycle->period_ticks / TURN_MAX_TICKS;
}
