/* Adherence to CPAP, as US Medicare counts it: 4 h or more on 70% of any 30 nights in a row. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/records.h"

enum {
    ADHERENCE_NIGHT_H = 4,
    ADHERENCE_WINDOW_NIGHTS = 30,
    ADHERENCE_TARGET_PERCENT = 70,
    ADHERENCE_MESSAGE_NIGHTS = 90, /* a message looks this far back, as Medicare's trial does */
    ADHERENCE_TEXT_SIZE = 320,
};

enum adherence_outcome {
    ADHERENCE_TOO_EARLY, /* under 30 nights, and the target can still be reached */
    ADHERENCE_MET,
    ADHERENCE_NOT_MET,
};

/* "too_early", "met", "not_met" */
extern const char *const adherence_outcome_names[];

/* A night has the date of its evening, as pap_night() gives it. A long one has 4 h or more. */
struct adherence {
    int32_t first_night;
    int nights;         /* from the first to the last, used or not */
    int long_nights;    /* among them */
    int unknown_nights; /* nothing was recorded, so they do not count as long */

    int32_t best_first_night; /* of the 30 in a row with most long nights; the latest of equals */
    int best_long_nights;
    int latest_long_nights; /* in the last 30, since the best may be long past */
};

/* `used_s` has the time of use for each of `nights` in a row, or NAN. */
struct adherence adherence_of(const double *used_s, int nights, int32_t first_night);

/*
 * From stored reports of nights, oldest first, of which several may share a night. It begins with
 * the first report that is not before `first_night`, and ends with `last_night`.
 */
struct adherence adherence_of_reports(const struct pap_report *reports, size_t count,
                                      int32_t first_night, int32_t last_night);

/* The night that a report belongs to. Its times are Unix time. */
int32_t adherence_night_of(const struct pap_report *report);

enum adherence_outcome adherence_outcome(const struct adherence *adherence);

/* So many long nights as a share of 30, or NAN while there have been fewer than 30 nights. */
double adherence_percent(const struct adherence *adherence, int long_nights);

/* Two or three sentences. The first begins with "4 h or more on". */
void adherence_describe(char text[ADHERENCE_TEXT_SIZE], const struct adherence *adherence);
