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
    FIT_PATIENT_NUMBER = 4 /* what fit_patient() gives for a number such as a hospital assigns */
};

/* 0 is not at all. Only the results of one function can be compared. */
typedef int column_fit(const struct sheet_sample *sample, size_t column);

column_fit fit_patient, fit_date, fit_time, fit_slot, fit_rate;

/* As the column that says what each row measures. */
column_fit fit_measure;

/* Whether such a column's cell means the breathing rate. */
bool names_breathing_rate(const char *text);

/* As the rates of one part of the day. It is 1 if nothing in the label says that they are rates. */
column_fit fit_slot_rate;

/* Whether its cells are AM and PM. */
bool holds_am_and_pm(const struct sheet_sample *sample, size_t column);

/* Whether the column has two different times on one date. */
bool has_times_on_one_date(const struct sheet_sample *sample, size_t column);

/* The second of the day around which a column's times lie, if it has one a day; else -1. */
int usual_time_of_day(const struct sheet_sample *sample, size_t column);
