/* A timeline as series with one value for each date, which is NAN where nothing is known. */
#pragma once

#include "report/chart/chart.h"
#include "report/report.h"

/* The first four are runs of SLOT_KINDS: add a slot's kind. */
enum daily_series {
    DAILY_RATE_BPM = 0,
    DAILY_BASELINE_BPM = DAILY_RATE_BPM + SLOT_KINDS,
    DAILY_USUAL_LOW_BPM = DAILY_BASELINE_BPM + SLOT_KINDS,
    DAILY_USUAL_HIGH_BPM = DAILY_USUAL_LOW_BPM + SLOT_KINDS,
    DAILY_USE_H = DAILY_USUAL_HIGH_BPM + SLOT_KINDS, /* a date has one of these three */
    DAILY_LOW_USE_H,
    DAILY_PARTIAL_USE_H,
    DAILY_PRESCRIBED_H, /* a date has at most one of these two */
    DAILY_DEFAULT_H,
    DAILY_NIGHT_H,
    DAILY_AHI,
    DAILY_LEAK_L_MIN,
    DAILY_RESISTANCE_PA_S_L,
    DAILY_COMPLIANCE_ML_KPA,
    DAILY_SIGNALS, /* the first of those that daily_signal() numbers */
    DAILY_SERIES = DAILY_SIGNALS + SIGNAL_COUNT * (1 + SLOT_KINDS),
};

/* The series of a signal's value for the whole day. One for each kind of slot follows it. */
static inline int daily_signal(enum signal_id id)
{
    return DAILY_SIGNALS + (int)id * (1 + SLOT_KINDS);
}

struct daily {
    int32_t first_day;
    size_t days;
    double *values[DAILY_SERIES]; /* NULL for a series in which nothing is known */
    double *unknown;              /* stands in for those */
    struct chart_span *episodes;
    size_t episode_count;
};

MUST_CHECK struct daily daily_of(const struct report *report);
void daily_finish(struct daily *daily);

const double *daily_values(const struct daily *daily, int series);

struct daily_value {
    double value;
    int32_t day;
};

/* The newest that is known. Its value is NAN if none is. */
struct daily_value daily_last(const struct daily *daily, int series);
bool daily_has(const struct daily *daily, int series);

/* These borrow from `daily`. The chart has its x axis, and nothing on it. */
struct chart_series daily_series(const struct daily *daily, int series, const char *label,
                                 enum chart_style style, enum chart_colour colour);
struct chart daily_chart(const struct daily *daily, const char *title, const char *unit);

/* Each slot keeps its colour wherever the three share a chart. */
extern const enum chart_colour slot_colours[SLOT_KINDS];
