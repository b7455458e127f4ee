/* A ResMed card's STR.edf, which has a record for each day, also where the other files are gone. */
#pragma once

#include "recording/resmed/files.h"

struct resmed_day {
    int32_t night;
    struct resmed_night figures;
    const char *path;
};

/*
 * The days of every STR.edf, each from its first night of use on. A later day without use has 0 s,
 * unless it is the last: that one was not over when the card was taken out. Release with free().
 */
MUST_CHECK struct resmed_day *resmed_read_summaries(struct resmed_files *files, size_t *count);
