/* A patient's history, from a table of slots or of phases, as slot rates in order of time. */
#pragma once

#include "cli/progress.h"
#include "recording/csv.h"
#include "trend/slot.h"

enum {
    /* Rows are sorted this many at a time: ten years of phases. A longer file must be in order. */
    TREND_INPUT_ROWS = 1 << 18
};

enum trend_layout {
    LAYOUT_DAYS,   /* date, rate_bpm: one series, kept as the night's */
    LAYOUT_SLOTS,  /* date, slot, rate_bpm */
    LAYOUT_PHASES, /* time, rate_bpm */
};

struct trend_row {
    int32_t slot_number;
    float rate_bpm;
};

/* Start with all zero. */
struct trend_input {
    const char *name;
    struct slot_settings settings;
    struct csv *csv;
    struct progress progress;
    enum trend_layout layout;
    int date_column, slot_column, time_column, rate_column; /* -1 where there is none */
    struct slot last_slot;  /* of a phase; most are in the same one as the last */
    struct trend_row *rows; /* those from `next` to `count` are still to be given */
    size_t next, count;
    double *rates_bpm;   /* room for one slot's phases */
    int32_t given_until; /* the number of the last slot given */
    bool ended;
    size_t rows_read, too_slow;
};

/* `path` must outlive the input. */
MUST_CHECK bool trend_input_open(struct trend_input *input, const char *path,
                                 const struct slot_settings *settings, enum date_order date_order,
                                 struct error *error);

/* The next slot that the file has a row for. Its rate may be NAN. */
MUST_CHECK enum csv_result trend_input_next(struct trend_input *input, struct slot_id *id,
                                            double *rate_bpm, struct error *error);

void trend_input_finish(struct trend_input *input);
