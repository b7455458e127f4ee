/* Which columns of a table are the channels of a recording. */
#pragma once

#include "recording/csv/clock.h"

/* Release the result with free(). It leaves the table at its first row. */
MUST_CHECK struct recording_channel *
csv_list_channels(struct csv *csv, const struct csv_clock *clock, size_t *count);

/* Fails if the rows take turns between several channels, which would be read as one. */
MUST_CHECK bool csv_check_one_row_per_sample(struct csv *csv, const struct recording_info *info,
                                             struct error *error);
