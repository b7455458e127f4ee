/* Which character separates a table's cells. */
#pragma once

#include "recording/csv_kind.h"

enum {
    CSV_SURVEY_ROWS = 400 /* twice the longest preamble that loggers are likely to write */
};

/* The separator that makes most sense of the rows. `row` is room to work in. */
char csv_detect_separator(struct cursor start, struct row *row);
