/* What is usual in one slot, from that slot's own earlier days. */
#pragma once

#include "trend/history.h"

enum {
    /* The fewest days whose median one odd day cannot set. */
    PROVISIONAL_DAYS = 3
};

/* With BASELINE_NONE the numbers are NAN. */
struct baseline {
    enum baseline_source source;
    double rate_bpm;
    double spread_bpm; /* the standard deviation, as the faster days show it */
    int days;          /* how many rates it rests on */
};

/*
 * From the days before today's window that were outside episodes and inside the limits. While there
 * are too few, it is provisional, and takes the first PROVISIONAL_DAYS even from inside the window.
 * First days that were much faster than those after them are left out.
 */
struct baseline baseline_of(const struct history *history, const struct trend_settings *settings,
                            int32_t today);

/* What baseline_adopt() would make the baseline; NAN if the episode has too few days for one. */
double baseline_to_adopt_bpm(const struct history *history, const struct trend_settings *settings,
                             int32_t today);

/*
 * Makes the last days of the open episode the baseline. The former baseline
 * comes back by itself if the rate returns to it.
 */
void baseline_adopt(struct history *history, const struct trend_settings *settings, int32_t today);
