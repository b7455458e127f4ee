/* How long this patient's breaks from the therapy usually are, and which is clearly longer. */
#pragma once

#include "trend/presence.h"

enum {
    /* Long enough to hold the day trips that come only every month or two. */
    BREAK_HISTORY_DAYS = 180
};

struct break_habit {
    double usual_h; /* the longest break that is a habit; NAN while that is not known */
    double limit_h; /* a break this long is reported */
};

/* From the breaks that ended by `now_s`, of a patient who has been monitored since `began_s`. */
struct break_habit break_habit_of(const struct gap *breaks, size_t count, int64_t began_s,
                                  int64_t now_s);

/*
 * With the usual break that the patient's earlier gateway had learnt, which may be NAN. It holds
 * until `own` is known, and where it is longer, until `own` has had the time to meet such breaks.
 */
struct break_habit break_habit_with_given(struct break_habit own, double given_h,
                                          int64_t monitored_s);
