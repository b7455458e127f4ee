/* The slot rates in a history: patient by patient, and each in order of time. */
#pragma once

#include "cli/trend/sheet.h"

/* Start with all zero. */
struct trend_input {
    struct sheet sheet;
    struct slot_settings settings;
    struct sheet_reading ahead; /* the first of the next slot */
    enum csv_result ahead_result;
    double *rates_bpm; /* of one slot */
    size_t rate_count, rate_room;
    size_t timed, clashes; /* readings, and those with another rate than one at the same time */
    uint32_t clash_line;   /* of the first */
};

struct history_slot {
    size_t patient; /* the place in the sheet's patients */
    struct slot_id id;
    double rate_bpm; /* may be NAN */
};

/*
 * Reads and checks the whole file. Unless `min_phases_given`, each reading counts in a history
 * where most slots have too few. `path` must outlive the input.
 */
MUST_CHECK bool trend_input_open(struct trend_input *input, const char *path,
                                 const struct sheet_options *options,
                                 const struct slot_settings *settings, bool min_phases_given,
                                 struct error *error);

/* The next slot that the file has a row for. */
MUST_CHECK enum csv_result trend_input_next(struct trend_input *input, struct history_slot *slot,
                                            struct error *error);

void trend_input_finish(struct trend_input *input);
