#include "tests/support/outings.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/cleanup.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/stats.h"
#include "trend/break_habit.h"

const char *const outing_routine_names[ROUTINES] = {
    "Housebound, round the clock", "Goes out, round the clock", "16 h a day", "Nights only"};

/* A kind of break. Its length is log-normal, and its start is even over a range of hours. */
struct pastime {
    double a_year;
    double from_h, to_h;
    double median_h, log_spread;
};

static const struct pastime WASH = {365, 7, 9, 0.5, 0.3};
static const struct pastime SLIPPED_CANNULA = {12, 0, 4, 2, 0.4};
static const struct pastime APPOINTMENT = {12, 9, 14, 3, 0.3};
static const struct pastime ERRAND = {156, 9, 17, 2, 0.45};
static const struct pastime DAY_TRIP = {6, 8, 11, 8, 0.2};
static const struct pastime MORNING = {365, 6.5, 7.5, 2.5, 0.2};
static const struct pastime AFTERNOON = {365, 12.5, 13.5, 4, 0.2};
static const struct pastime SUPPER = {365, 19.5, 20.5, 1.5, 0.2};
static const struct pastime WAKING_DAY = {365, 6, 8, 16, 0.06};

static const struct pastime *const PASTIMES[ROUTINES][8] = {
    [ROUTINE_HOUSEBOUND] = {&WASH, &SLIPPED_CANNULA, &APPOINTMENT},
    [ROUTINE_GOES_OUT] = {&WASH, &SLIPPED_CANNULA, &APPOINTMENT, &ERRAND, &DAY_TRIP},
    [ROUTINE_16_HOURS] = {&MORNING, &AFTERNOON, &SUPPER, &SLIPPED_CANNULA, &APPOINTMENT, &ERRAND,
                          &DAY_TRIP},
    [ROUTINE_NIGHTS_ONLY] = {&WAKING_DAY, &SLIPPED_CANNULA},
};

unsigned char *outings_new(enum outing_routine routine, int days, uint64_t seed)
{
    struct random random = {seed};
    long steps = (long)days * OUTING_STEPS_A_DAY;
    unsigned char *in_use = memory_new((size_t)steps, 1);
    memset(in_use, 1, (size_t)steps);
    for (int day = 0; day < days; day++) {
        for (const struct pastime *const *at = PASTIMES[routine]; *at; at++) {
            const struct pastime *pastime = *at;
            if (random_between(&random, 0, 365) > pastime->a_year)
                continue;
            double start_h = 24.0 * day + random_between(&random, pastime->from_h, pastime->to_h);
            double hours = pastime->median_h * exp(pastime->log_spread * random_noise(&random));
            long end = lround((start_h + hours) * HOUR_S / OUTING_STEP_S);
            for (long step = lround(start_h * HOUR_S / OUTING_STEP_S); step < end && step < steps;
                 step++)
                in_use[step] = 0;
        }
    }
    return in_use;
}

struct outing_score outings_score(enum outing_routine routine, int days, uint64_t seed)
{
    size_t steps = (size_t)days * OUTING_STEPS_A_DAY;
    AUTO(free) unsigned char *in_use = outings_new(routine, days, seed);
    AUTO(free) struct gap *breaks = memory_new((size_t)days * 24, sizeof *breaks);
    AUTO(free) double *limits_h = memory_new((size_t)days, sizeof *limits_h);
    size_t count = 0;
    struct presence presence = {0};
    struct outing_score score = {0};
    for (size_t step = 0; step < steps; step++) {
        int64_t start_s = DAY_S + (int64_t)step * OUTING_STEP_S;
        presence_advance(&presence, start_s);
        struct gap ended =
            presence_add_phase(&presence, in_use[step] ? THERAPY_IN_USE : THERAPY_IDLE,
                               in_use[step], (struct gap){start_s, start_s + OUTING_STEP_S});
        if (ended.end_s)
            breaks[count++] = ended;
        if (ended.end_s || step % OUTING_STEPS_A_DAY == 0)
            presence.break_limit_h =
                break_habit_of(breaks, count, presence.began_s, presence.breathing_s).limit_h;
        limits_h[step / OUTING_STEPS_A_DAY] = presence.break_limit_h;
        if (presence_ends_notice(&presence))
            presence.notice_since_s = 0;
        presence_advance(&presence, start_s + OUTING_STEP_S);
        if (presence_needs_notice(&presence)) {
            presence.notice_since_s = presence.breathing_s;
            score.notices++;
        }
    }
    score.limit_h = stats_median(limits_h, (size_t)days);
    return score;
}
