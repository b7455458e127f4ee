/* Reads the rows of a history as people type them. */
#pragma once

#include "recording/history/columns.h"
#include "recording/history/patients.h"
#include "recording/history/readings.h"
#include "recording/listener.h"

struct sheet_options {
    struct column_options columns;
    const char *patient; /* the only one to read, or NULL */
    int date_order;
    bool min_phases_given; /* else one reading makes a rate, where most slots have too few */
};

/* Start with all zero. */
struct sheet {
    const char *name; /* for messages */
    struct file_listener listener;
    enum history_layout layout;
    bool names_patients;
    bool has_oximetry; /* a column of SpO2 */
    bool ignores_columns;
    struct patient_names patients; /* one with an empty name, if it names none */
    struct sheet_readings *readings;
};

/* Reads the whole file into a sheet that has only its listener. `path` must outlive the sheet. */
MUST_CHECK bool sheet_read(struct sheet *sheet, const char *path,
                           const struct sheet_options *options,
                           const struct slot_settings *settings, struct error *error);
void sheet_finish(struct sheet *sheet);

/* Tells the listener, behind the file's name. */
#define SHEET_NOTE(sheet, ...) listener_note(&(sheet)->listener, (sheet)->name, __VA_ARGS__)
