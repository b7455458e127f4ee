/* How well a column of a history suits each purpose, by its label and its first cells. */
#pragma once

#include "recording/csv/table.h"
#include "trend/slot.h"

/* A table at its first row, where looking at it leaves it. */
struct sheet_sample {
    struct csv *csv;
    const struct slot_settings *settings;
};

enum {
    SAMPLE_ROWS = 400,      /* so many are looked at */
    FIT_PATIENT_NUMBER = 4, /* what fit_patient() gives for a number such as a hospital assigns */
    FIT_MEASURE_SEEN = 2,   /* the least from fit_measure() if the cells bear the label out */
    FIT_ANY_RATE = 1,       /* what fit_rate() gives for a label that could be a heart rate's */
};

/* 0 is not at all. Only the results of one function can be compared. */
typedef int column_fit(const struct sheet_sample *sample, size_t column);

column_fit fit_patient, fit_date, fit_time, fit_zone, fit_slot, fit_rate, fit_spo2, fit_pulse;

/* As the column that says what each row measures. */
column_fit fit_measure;

/* Whether such a column's cell means the breathing rate. */
bool names_breathing_rate(const char *text);

/* As the rates of one part of the day. It is 1 if nothing in the label says that they are rates. */
column_fit fit_slot_rate;

/* Whether its cells are AM and PM. */
bool holds_am_and_pm(const struct sheet_sample *sample, size_t column);
