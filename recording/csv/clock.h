/* Where the time of a CSV recording's rows comes from: a column, or their count. */
#pragma once

#include "recording/csv/spacing.h"
#include "recording/csv/table.h"
#include "recording/recording.h"

struct csv_clock {
    int column;      /* -1: the rows are counted */
    int date_column; /* where the date has a column of its own, else -1 */
    bool numeric;    /* the column holds plain numbers, not times of day */
    double first;    /* the first row's number */
    double unit_s;
    char assumed[128];      /* what the user should be told, or "" */
    struct spacing spacing; /* in seconds; its period is NAN if there are too few rows to tell */
    double start_s;         /* Unix time, or NAN */

    /* For times of day. */
    struct wall_clock {
        bool started;
        double first_s; /* the whole second that the readings count from */
        double last_s;  /* the latest reading */
        double shift_s; /* for midnights passed and for the local offset */
    } wall;
};

/* Previews the table, and leaves it at its first row. */
MUST_CHECK bool csv_clock_init(struct csv_clock *clock, struct csv *csv,
                               const struct recording_options *options, struct error *error);

/* What the current row's time cell reads, or NAN. Seconds are (reading - first) * unit_s. */
MUST_CHECK bool csv_clock_read(struct csv_clock *clock, struct csv *csv, double *reading,
                               struct error *error);

/* What to add to a counter that has fallen from `before` to `after` by wrapping; else 0. */
double csv_clock_wrap(double before, double after);

/* What to take off a reading such as 100100.0 that follows 100059.9, as hhmmss does; else 0. */
double csv_clock_carry(double before, double after, double longest_step);

/* Whether the column's name says that it holds the time. */
bool csv_names_time(const struct csv_column *column);
