/* Reads the rows of a history as people type them. */
#pragma once

#include "cli/trend/columns.h"
#include "cli/trend/patients.h"
#include "cli/trend/readings.h"

struct sheet_options {
    struct column_options columns;
    const char *patient; /* the only one to read, or NULL */
    int date_order;
};

/* Start with all zero. */
struct sheet {
    const char *name; /* for messages */
    enum trend_layout layout;
    bool names_patients;
    bool ignores_columns;
    struct patient_names patients; /* one with an empty name, if it names none */
    struct readings *readings;
};

/* Reads the whole file, and prints its notes. `path` must outlive the sheet. */
MUST_CHECK bool sheet_read(struct sheet *sheet, const char *path,
                           const struct sheet_options *options,
                           const struct slot_settings *settings, struct error *error);
void sheet_finish(struct sheet *sheet);

/* On stderr, behind the file's name. */
void sheet_note(const struct sheet *sheet, const char *format, ...) PRINTF_LIKE(2, 3);
