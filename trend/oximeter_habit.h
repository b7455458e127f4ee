/* The habit of wearing the oximeter, and when it has stopped. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* All zero is an oximeter that has never been worn. */
struct oximeter_habit {
    int64_t last_s; /* of the last reading */
    int64_t days;   /* bit N is set if it was worn N days before the date of that reading */
};

/* Notes a valid reading. A time that has gone back by days starts the record again. */
void oximeter_habit_add(struct oximeter_habit *habit, int64_t time_s);

/* Whether there was a habit, and this break is clearly longer than its usual ones. */
bool oximeter_habit_has_stopped(const struct oximeter_habit *habit, int64_t now_s);
