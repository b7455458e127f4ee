/* The recent days of one slot, and what the rules read from them. */
#pragma once

#include "trend/verdict.h"

enum {
    /* Holds the longest window and baseline, and keeps a baseline through months in hospital. */
    TREND_HISTORY_DAYS = 128
};

struct reading {
    int32_t day;
    double rate_bpm;
    bool raised;
    bool in_episode;
};

/* Only days with a rate, oldest first. All zero is empty. */
struct history {
    struct reading readings[TREND_HISTORY_DAYS];
    size_t count;
};

struct baseline {
    double rate_bpm;
    double spread_bpm; /* the standard deviation, as the faster days show it */
    size_t days;
};

/* Days must be added in order. */
void history_add(struct history *history, struct reading reading);

/* The place of the first reading on or after a day; `count` if there is none. */
size_t history_find(const struct history *history, int32_t day);

/* From the days before today's window that were outside episodes. NAN while there are too few. */
struct baseline history_baseline(const struct history *history,
                                 const struct trend_settings *settings, int32_t today);

/* Keeps only the days of the latest episode, and makes them count towards the baseline. */
void history_adopt_episode(struct history *history, int32_t opened_day);
