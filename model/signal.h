/*
 * The catalogue of signals: what is measured beside the breathing rate. Each has one value in a
 * slot, so a second figure from the same readings, such as their lowest, is a signal of its own.
 */
#pragma once

#include <stdbool.h>

/* Charts and new columns come in this order, so add at the end. Only keys are stored and sent. */
enum signal_id {
    SIGNAL_HEART_RATE,
    SIGNAL_FLOW,
    SIGNAL_PURITY,
    SIGNAL_LOWEST_PURITY,
    SIGNAL_RUNNING_HOURS,
    SIGNAL_ALARM_BITS,
    SIGNAL_SPO2,
    SIGNAL_PULSE,
    SIGNAL_UNDER_TARGET_HOURS,
    SIGNAL_DIPS,
    SIGNAL_OXIMETRY_HOURS,
    SIGNAL_OXIMETRY_ON_OXYGEN_HOURS,
    SIGNAL_COUNT,
};

/* How a slot sums up its readings, and a day its slots. */
enum signal_summing {
    SUM_AS_MEAN,
    SUM_AS_MEDIAN, /* a day has the mean of its slots' medians */
    SUM_AS_LOWEST,
    SUM_AS_HIGHEST,
    SUM_AS_TOTAL,
    SUM_AS_LAST,
    SUM_AS_BITS, /* every bit that was set */
};

/* All but the lines of the slots show a day's value. */
enum signal_drawing {
    DRAW_LINE,
    DRAW_SLOT_LINES,
    DRAW_DOTS,
    DRAW_BARS,
    DRAW_SHADE, /* the days on which it is above zero, on the chart of use */
};

struct signal_chart {
    const char *title; /* NULL if it is not drawn. Signals with one title share a chart. */
    enum signal_drawing drawing;
    double least_span;  /* of the axis, so that a wobble is no news; 0 starts the axis at zero */
    const char *legend; /* NULL for no entry */
};

struct signal {
    const char *key; /* with its unit: the name in tables, columns, messages and FHIR */
    const char *title;
    const char *unit; /* in UCUM, where a count is "1" */
    int decimals;
    double min, max; /* a value outside these is impossible, and counts as unknown */
    enum signal_summing summing;
    bool only_in_use;     /* a reading counts only while the patient is on the therapy */
    bool is_vital_sign;   /* it is of the patient, and not of the therapy */
    const char *loinc[2]; /* with none, FHIR has the key as its code */
    struct signal_chart chart;
    const char *hours_key; /* of the signal that says how long it was measured; may be NULL */
};

extern const struct signal signal_catalogue[SIGNAL_COUNT];

/* What a reader gives. An unknown value is NAN. */
struct signal_reading {
    enum signal_id signal;
    double value;
};

/* The signal with this key, or SIGNAL_COUNT. */
enum signal_id signal_find(const char *key);

bool signal_is_possible(const struct signal *signal, double value);

/* Sums up one more known value into `sum`, which is NAN before the first, and counts it. */
void signal_add(const struct signal *signal, double *sum, int *count, double value);

/* The same for a value that stands for some seconds. They count in a mean, and as one at least. */
void signal_add_weighted(const struct signal *signal, double *sum, int *count, double value,
                         double seconds);
