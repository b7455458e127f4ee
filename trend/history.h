/* The recent days of one slot. */
#pragma once

#include "trend/verdict.h"

enum {
    /* Holds the longest window and baseline, and keeps a baseline through months in hospital. */
    TREND_HISTORY_DAYS = 128,
    /* Two readings further apart than a week say nothing of the days between them. */
    MAX_NEIGHBOUR_DAYS = 7,
};

struct reading {
    int32_t day;
    double rate_bpm;
    bool raised;
    bool in_episode;
    bool beyond_limit;      /* as the limits were on that day */
    bool adopted;           /* its episode lasted, and it is one of the new baseline's first days */
    bool before_rebaseline; /* so it counts towards no baseline */
};

/* Whether it lay in an episode that a rebaseline has closed. It bears out no later rate. */
static inline bool reading_is_closed(const struct reading *reading)
{
    return reading->before_rebaseline && reading->in_episode;
}

/* Only days with a rate, oldest first. All zero is empty. */
struct history {
    struct reading readings[TREND_HISTORY_DAYS];
    size_t count;
};

/* Forgets the days that are TREND_HISTORY_DAYS or more before today. */
void history_expire(struct history *history, int32_t today);

/* Days must be added in order. */
void history_add(struct history *history, struct reading reading);

/* The place of the first reading on or after a day; `count` if there is none. */
size_t history_find(const struct history *history, int32_t day);

/* The reading of a day, or NULL. */
const struct reading *history_on(const struct history *history, int32_t day);

/* The rate of the last reading from first_day to last_day; NAN if there is none. */
double history_last_rate(const struct history *history, int32_t first_day, int32_t last_day);

/* The rate of the last reading before a day, if it can bear that day out; or NAN. */
double history_previous_rate(const struct history *history, int32_t day);

/* The first day of the window that ends today. */
static inline int32_t window_start(const struct trend_settings *settings, int32_t today)
{
    return today - settings->window_days + 1;
}
