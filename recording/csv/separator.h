/* Which character separates a table's cells. */
#pragma once

#include "recording/csv/row.h"

enum {
    CSV_MAX_PREAMBLE_ROWS = 200, /* above the data: more than loggers are likely to write */
    CSV_SURVEY_ROWS = 2 * CSV_MAX_PREAMBLE_ROWS,
};

/* Whether most rows begin with a label and a number, so that the cursor should be `labelled`. */
bool csv_detect_labels(struct cursor start, struct row *row);

/* The separator that makes most sense of the rows. `row` is room to work in. */
char csv_detect_separator(struct cursor start, struct row *row);
