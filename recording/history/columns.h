/* Which column of a history holds what. */
#pragma once

#include "model/signal.h"
#include "recording/csv/table.h"
#include "recording/history/day_part.h"

/* An oximeter's values, beside the rate. */
enum history_signal {
    HISTORY_SPO2,
    HISTORY_PULSE,
    HISTORY_OXIMETRY_HOURS, /* as breathctl export has them */
    HISTORY_SIGNALS,
};

extern const enum signal_id history_signal_ids[HISTORY_SIGNALS];

enum history_layout {
    LAYOUT_DAYS,   /* one rate for each date: one series, kept as the night's */
    LAYOUT_SLOTS,  /* a row or a column for each slot */
    LAYOUT_PHASES, /* readings with their times */
};

enum {
    MAX_RATE_COLUMNS = 48, /* one for each half hour */
    MAX_NAME_COLUMNS = 2,  /* a first name and a surname */
};

/* What the user has named, by label or number. NULL leaves it to be found, and "none" leaves it
 * out. */
struct column_options {
    const char *patient, *date, *time, *slot, *rate, *measure;
    const char *slot_rates[SLOT_KINDS];
    const char *signals[HISTORY_SIGNALS];
};

/* -1 where there is none. */
struct history_columns {
    enum history_layout layout;
    int patient[MAX_NAME_COLUMNS];
    int birth; /* tells apart two patients of one name */
    int date, time, slot;
    int measure;  /* says what each row measures, where the rows are of several things */
    int am_or_pm; /* AM or PM, for the time */
    int zone;     /* beside times whose columns name none */
    struct rate_column {
        int column;
        struct day_part part; /* if `by_column` */
    } rates[MAX_RATE_COLUMNS];
    size_t rate_count;
    int signals[HISTORY_SIGNALS];
    struct error signal_tie; /* why one is left out, or empty; the rates can do without it */
    bool has_measures;       /* else only the label of `measure` suggests it */
    bool by_column;          /* each part of the day has a column of its own */
};

/* It leaves the table at its first row. The error does not name the file. */
MUST_CHECK bool history_columns_find(struct history_columns *columns, struct csv *csv,
                                     const struct column_options *options,
                                     const struct slot_settings *settings, struct error *error);

/* Says which columns are read and which are not. False if all are read. */
bool history_columns_describe(const struct history_columns *columns, const struct csv *csv,
                              char *text, size_t size);
