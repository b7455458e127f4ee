#include "trend/break_habit.h"

#include <math.h>

#include "base/civil.h"

/* A break is clearly longer than the habit at this many times its length. */
static const double CLEARLY_LONGER = 1.5;

/* Even someone who never takes a break may have an appointment of this length. */
static const double MIN_LIMIT_H = 3;

/* Shorter breaks are not recorded, and everybody takes them. */
static const double MIN_USUAL_H = 1;

/* The limit is no more than this, unless longer breaks are the habit. */
static const double DAY_H = 24;

enum {
    /* Each day of the week twice. Until then the limit is a day. */
    LEARNING_DAYS = 14,
    /* Breaks of over a day are a habit at about one a week. Nobody is in hospital that often. */
    LONG_BREAKS = 5,
    LONG_HISTORY_DAYS = 42,
};

/* Keeps the LONG_BREAKS longest, the longest first. */
static void rank(double longest_h[LONG_BREAKS], double hours)
{
    for (int i = 0; i < LONG_BREAKS; i++) {
        double shorter_h = fmin(hours, longest_h[i]);
        longest_h[i] = fmax(hours, longest_h[i]);
        hours = shorter_h;
    }
}

static struct break_habit habit_of(double usual_h)
{
    double limit_h = fmax(CLEARLY_LONGER * usual_h, MIN_LIMIT_H);
    return (struct break_habit){usual_h, usual_h >= DAY_H ? limit_h : fmin(limit_h, DAY_H)};
}

struct break_habit break_habit_of(const struct gap *breaks, size_t count, int64_t began_s,
                                  int64_t now_s)
{
    double from_s = fmax((double)began_s, (double)now_s - BREAK_HISTORY_DAYS * DAY_S);
    double at_home_s = (double)now_s - from_s;
    double short_h[LONG_BREAKS] = {MIN_USUAL_H, MIN_USUAL_H};
    double long_h[LONG_BREAKS] = {0};
    for (const struct gap *gap = breaks; gap < breaks + count; gap++) {
        if ((double)gap->end_s <= from_s || gap->end_s > now_s)
            continue;
        double hours = (double)(gap->end_s - gap->start_s) / HOUR_S;
        if (hours < DAY_H) {
            rank(short_h, hours);
            continue;
        }
        at_home_s -= (double)gap->end_s - fmax((double)gap->start_s, from_s);
        if (now_s - gap->end_s < (int64_t)LONG_HISTORY_DAYS * DAY_S)
            rank(long_h, hours);
    }
    /* The middle one of them, so that a stay in hospital does not set it. */
    if (long_h[LONG_BREAKS - 1] >= DAY_H)
        return habit_of(long_h[LONG_BREAKS / 2]);
    if (at_home_s < LEARNING_DAYS * DAY_S)
        return (struct break_habit){NAN, DAY_H};
    /* One break that is clearly longer than all the others is not yet a habit. */
    return habit_of(fmin(short_h[0], CLEARLY_LONGER * short_h[1]));
}

struct break_habit break_habit_with_given(struct break_habit own, double given_h,
                                          int64_t monitored_s)
{
    bool is_early = monitored_s < (int64_t)LONG_HISTORY_DAYS * DAY_S;
    if (isnan(given_h) || (!isnan(own.usual_h) && !is_early))
        return own;
    return habit_of(fmax(own.usual_h, given_h));
}
