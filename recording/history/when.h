/* The date and the slot of each row of a history. */
#pragma once

#include "recording/history/columns.h"

/* How often a date is later, or earlier, than that of the row above. */
struct date_steps {
    int32_t last_day;
    size_t forwards, backwards;
};

/* Set the first three fields, and leave the rest zero. */
struct when_reader {
    struct csv *csv;
    struct history_columns *columns;
    const struct slot_settings *settings;

    bool has_date_twice; /* among the first rows, one date has two times */
    bool is_daily;       /* readings come once a day, near `usual_second` */
    int usual_second;
    bool has_day, has_slot;
    double last_time_s;      /* of the row above; set it to 0 if that was another patient's */
    uint64_t overnight_line; /* the first that was put on the day after its merged date */
    uint64_t earlier_line;   /* the first that goes back within a morning */
    bool has_afternoon;
    bool has_other_zone;   /* the zone's column has said something other than UTC */
    int32_t day;           /* of the last row that had one */
    struct slot last_slot; /* of a timed reading; most are in the same one as the last */
    struct date_steps as_written, unswapped;
    uint64_t swapped_line; /* the first whose date fits the row above only when swapped */
    int32_t swapped_day;
};

/* Before the first row: finds how often readings come, which may change the layout. */
void when_survey(struct when_reader *reader);

/* Where each slot has a column, only the date counts. An empty slot column changes the layout. */
MUST_CHECK bool when_read(struct when_reader *reader, int32_t *day, struct day_part *part,
                          struct error *error);

/* For a row that is passed over: its date, if it has one, still holds for the rows under it. */
void when_keep_date(struct when_reader *reader);

/* After the last row: fails if the rows would be in order but for swapped days and months. */
MUST_CHECK bool when_check_order(const struct when_reader *reader, struct error *error);
