#include "dsp/oxygen/sameness.h"

#include <math.h>

/* The measured machine's turns vary in size by 4%, and the most even breathing by 8% or more. */
static const double MACHINE_SIZE_VARIATION = 0.06;
/* In standard errors: how surely the variation must be under that. */
static const double SURENESS = 1.5;
/* Fewer slow breaths than this can be of one size by chance. */
static const double LEAST_TURNS = 10;
/* Turns that are this much alike are a machine after this long. A clock is found sooner. */
static const double MACHINE_AFTER_S = 240;
/* However they vary in size, nobody keeps up one shape of breath for this long. */
static const double MACHINE_LIKE_AFTER_S = 3600;
/* A break takes this many times its length off that time. */
static const double BREAK_COST = 4;
/* While the signal is in doubt, its limits are this much wider, so that chance does not end it. */
static const double TOLERANCE_IN_DOUBT = 1.4;
/* And this much where only a machine can be in the signal. */
static const double TOLERANCE_IF_EXPECTED = 1.8;
static const double MEMORY_S = 600;

enum {
    WAIT_TICKS = 60 * TICK_HZ, /* between searches, unless a machine is suspected or expected */
    REST_TICKS = 120 * TICK_HZ,
};

static bool is_of_one_size(const struct sameness *sameness, double tolerance)
{
    double variation = sqrt(sameness->size_squares / sameness->turns);
    return sameness->turns >= LEAST_TURNS &&
           variation * (1 + SURENESS / sqrt(2 * sameness->turns)) <
               tolerance * MACHINE_SIZE_VARIATION;
}

/* Searches overlap, so each after the first brings only the turns of its last `passed_s`. */
static void add_turns(struct sameness *sameness, double passed_s)
{
    const struct repetition *latest = &sameness->latest;
    double turns =
        sameness->turns > 0 ? 2 * passed_s * TICK_HZ / latest->period_ticks : latest->turns - 3;
    double kept = MEMORY_S / (MEMORY_S + passed_s);
    sameness->turns = kept * sameness->turns + turns;
    sameness->size_squares = kept * sameness->size_squares + turns * pow(latest->size_variation, 2);
}

void sameness_rest(struct sameness *sameness)
{
    *sameness = (struct sameness){.waited_ticks = -REST_TICKS};
}

bool sameness_update(struct sameness *sameness, struct sameness_tools tools, struct past slope,
                     int ticks)
{
    bool in_doubt = sameness->verdict != SAMENESS_VARIED;
    sameness->waited_ticks += ticks;
    if (sameness->waited_ticks < (in_doubt || sameness->expected ? 0 : WAIT_TICKS))
        return false;
    double passed_s = (double)sameness->waited_ticks / TICK_HZ;
    sameness->waited_ticks = 0;
    double tolerance = sameness->expected || (sameness->suspected && in_doubt)
                           ? TOLERANCE_IF_EXPECTED
                       : in_doubt || sameness->suspected ? TOLERANCE_IN_DOUBT
                                                         : 1;
    if (slope.count < REPETITION_TICKS ||
        !repetition_find(tools.search, tools.transforms, slope.now, tolerance, &sameness->latest)) {
        *sameness =
            (struct sameness){.lasted_s = fmax(sameness->lasted_s - BREAK_COST * passed_s, 0)};
        return false;
    }
    add_turns(sameness, passed_s);
    sameness->unbroken_s += passed_s;
    sameness->lasted_s = fmin(sameness->lasted_s + passed_s, 2 * MACHINE_LIKE_AFTER_S);
    if (is_of_one_size(sameness, 1) && sameness->unbroken_s >= MACHINE_AFTER_S)
        sameness->verdict = SAMENESS_MACHINE;
    else if (is_of_one_size(sameness, tolerance) || sameness->lasted_s > MACHINE_LIKE_AFTER_S)
        sameness->verdict = SAMENESS_MACHINE_LIKE;
    else
        sameness->verdict = SAMENESS_VARIED;
    return true;
}
