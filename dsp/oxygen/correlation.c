#include "dsp/oxygen/correlation.h"

#include <math.h>

#include "base/stats.h"
#include "dsp/oxygen/traits.h"

/* A sign adds nothing up to `none`, and all its `odds` (a logarithm) from `full` on. */
struct sign {
    double none, full, odds;
};

/* Sized on real breathing against seven forms of cycle; rough values do about as well. */
static const struct sign CLOCKWORK = {4, 13, 4.5};
static const struct sign SLOWNESS = {3.5 * TICK_HZ, 10 * TICK_HZ, 4.5};
static const struct sign VALVE = {1.5, 4, 3};
static const struct sign TWO_BEDS = {3, 7, 2.5};
static const struct sign FAINTNESS = {2, 10, -3};
static const struct sign NEARNESS = {0.5, 0.75, -6};
static const struct sign SLOW_NEARNESS = {0.15, 0.4, -4.5};
static const struct sign COINCIDENCE = {1.3, 4, -6};
static const double PRIOR_ODDS[] = {
    [HEARING_SILENCE] = -5.5, [HEARING_DEAF] = -4, [HEARING_COMPRESSOR] = -1};

/* Beyond this the two beds are not alike at all, and the period is a fraction of the true one. */
static const double MAX_DIFFERENCE = 3;
/* Two beds differ by this much or more. */
static const double MIN_BED_RATIO = 1.09;
static const double DEAF_LEAN_ERRORS = 4;
/* A heartbeat in step with a ventilator makes breaths alternate, the more so the larger it is. */
static const double PACED_BED_RATIO = 1.04;
static const double PACED_RATIO_PER_REST = 0.7;
/* Ventilators are not set below 8/min. */
static const double SLOWEST_PACED_TICKS = 7.5 * TICK_HZ;

/* With this much left over, beside the rhythm's own size, something else is breathing. */
static const double MIN_REST = 0.6;
/* With less, it is only what a machine too leaves behind. */
static const double TELLING_REST = 0.2;
/* With this little, no one is breathing unaided. */
static const double EXACT_REST = 0.085;
/* The evidence that breathing reaches by chance: as a part of the signal, and as all of it. */
static const double CHANCE_BENEATH = 7.5;
static const double CHANCE_ALONE = 15;
static const double ODDS_OF_SUSPECT = -1;

static double weigh(struct sign sign, double value)
{
    return sign.odds * log(stats_clamp(value, sign.none, sign.full) / sign.none) /
           log(sign.full / sign.none);
}

static bool has_two_beds(const struct traits *traits, enum hearing hearing)
{
    /* What is left may be a folded tone, and then says nothing of a heartbeat. */
    if (hearing == HEARING_DEAF)
        return traits->lean_errors > DEAF_LEAN_ERRORS && traits->bed_ratio > MIN_BED_RATIO;
    return traits->lean_errors > TWO_BEDS.full &&
           traits->bed_ratio > PACED_BED_RATIO + PACED_RATIO_PER_REST * traits->rest;
}

/* A sine is let be at any pace, since that is what a bench test feeds in. */
static bool could_be_breathing(const struct traits *traits, enum hearing hearing)
{
    bool slow = traits->pace_ticks > SLOWEST_PACED_TICKS && !traits->sine;
    return traits->steepness < TRAITS_VALVE_STEEPNESS && !has_two_beds(traits, hearing) &&
           !(traits->rest < EXACT_REST && (slow || traits->limps));
}

/* A machine may well run at a usual pace of breathing. That both are slow is less likely. */
static double weigh_leftovers(const struct traits *traits, enum hearing hearing)
{
    if (traits->rest < TELLING_REST)
        return 0;
    double odds = weigh(COINCIDENCE, traits->coincidence);
    if (traits->pace_ticks > SLOWEST_PACED_TICKS)
        odds += weigh(SLOW_NEARNESS, traits->near_share);
    if (hearing != HEARING_COMPRESSOR)
        odds += weigh(NEARNESS, traits->near_share);
    return odds;
}

static double weigh_signs(const struct traits *traits, struct witness witness)
{
    double lean_errors = traits->bed_ratio > MIN_BED_RATIO ? traits->lean_errors : 0;
    return PRIOR_ODDS[witness.hearing] +
           (witness.acquaintance == RHYTHM_NEW ? 0 : CORRELATION_OF_RETURN) +
           weigh(CLOCKWORK, witness.evidence) + weigh(SLOWNESS, traits->pace_ticks) +
           weigh(VALVE, traits->steepness) + weigh(TWO_BEDS, lean_errors) +
           weigh(FAINTNESS, traits->rest) + weigh_leftovers(traits, witness.hearing);
}

double correlation(const struct cycle *cycle, struct past slope, struct witness witness)
{
    if (cycle->shape.difference > MAX_DIFFERENCE || cycle->shape.lean_error > 1)
        return -INFINITY;
    struct traits traits = traits_measure(cycle, slope);
    if (traits.sine && traits.pace_ticks < TURN_MIN_TICKS)
        return -INFINITY;
    double odds = weigh_signs(&traits, witness);
    if (witness.hearing == HEARING_COMPRESSOR || witness.acquaintance == RHYTHM_FAMILIAR)
        return odds;
    /* To be wrong about all that is in the signal is to lose the patient: odds will not do. */
    bool alone = traits.rest < MIN_REST;
    if (alone && could_be_breathing(&traits, witness.hearing))
        return -INFINITY;
    if (traits.rest < EXACT_REST)
        return fmax(odds, CORRELATION_CERTAIN);
    bool chance = alone ? witness.evidence < CHANCE_ALONE
                        : witness.evidence < CHANCE_BENEATH && witness.acquaintance == RHYTHM_NEW;
    return chance ? fmin(odds, ODDS_OF_SUSPECT) : odds;
}
