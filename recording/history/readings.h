/*
 * A history's readings, sorted by patient and time in constant memory. More than fit in it go
 * through a temporary file, which has no name and holds no patient's name.
 */
#pragma once

#include <stdint.h>

#include "recording/history/columns.h"

struct sheet_reading {
    int32_t slot_number;
    float rate_bpm; /* may be NAN */
    uint32_t line;
    uint16_t patient;
    uint16_t part; /* tells a slot's readings apart, by their time or part of the day */
    float signals[HISTORY_SIGNALS]; /* each may be NAN */
};

struct sheet_readings;

MUST_CHECK struct sheet_readings *readings_new(void);
void readings_free(struct sheet_readings *readings);

MUST_CHECK bool readings_add(struct sheet_readings *readings, struct sheet_reading reading,
                             struct error *error);

/* Goes to the first. Add no more after it. */
MUST_CHECK bool readings_rewind(struct sheet_readings *readings, struct error *error);

/* In order of patient, slot, part and line. */
MUST_CHECK enum csv_result readings_next(struct sheet_readings *readings,
                                         struct sheet_reading *reading, struct error *error);
