#include "trend/oximeter_habit.h"

#include <stddef.h>

#include "base/civil.h"

enum {
    HABIT_DAYS = 28,
    LEAST_DAYS_WORN = 4, /* of those. Fewer are a trial, such as the technician's and one night */
};

void oximeter_habit_add(struct oximeter_habit *habit, int64_t time_s)
{
    int32_t passed = civil_local_day(time_s, NULL) - civil_local_day(habit->last_s, NULL);
    if (passed < -1 || passed >= HABIT_DAYS)
        habit->days = 0;
    else if (passed > 0)
        habit->days <<= passed;
    habit->days = (habit->days | 1) & ((1 << HABIT_DAYS) - 1);
    habit->last_s = time_s;
}

/*
 * From one date of wearing to the next: 1 for every day, and 7 for once a week. It is the second
 * longest, so that one holiday or stay in hospital is not taken for the habit. 0 with no habit.
 */
static int usual_interval_days(const struct oximeter_habit *habit)
{
    int worn = 1, longest = 0, second = 0;
    for (int day = 1, later = 0; day < HABIT_DAYS; day++) {
        if (!(habit->days >> day & 1))
            continue;
        int interval = day - later;
        if (interval > second)
            second = interval < longest ? interval : longest;
        if (interval > longest)
            longest = interval;
        later = day;
        worn++;
    }
    return worn >= LEAST_DAYS_WORN ? second : 0;
}

/* For someone who wears it every night, this is the morning after the third night without. */
bool oximeter_habit_has_stopped(const struct oximeter_habit *habit, int64_t now_s)
{
    int interval_days = usual_interval_days(habit);
    return interval_days > 0 && now_s - habit->last_s >= (int64_t)(2 * interval_days + 1) * DAY_S;
}
