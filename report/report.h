/* The report that a nurse reads: how the patient is now, then charts of a range of dates. */
#pragma once

#include <stdio.h>

#include "base/settings/identity.h"
#include "base/settings/prescription.h"
#include "trend/timeline.h"

enum {
    REPORT_DAYS = 30 /* unless others are asked for: a baseline, and a rise against it */
};

/* It borrows everything. */
struct report {
    const struct timeline *shown;  /* the dates to chart */
    const struct timeline *latest; /* for the status: REPORT_DAYS that end with the newest slot */
    const struct identity_settings *identity;
    const struct slot_settings *slots;
    const struct use_settings *use;
    const struct day_hours *hours;    /* for each date of `shown`; NULL if none are known */
    struct rate_limits limits;        /* those in force now */
    struct prescription prescription; /* the same; a part that is 0 or NAN is not drawn */
    int64_t now_s;
    int64_t baseline_from_s; /* of the last rebaseline, or 0 */
    int64_t acknowledged_s;  /* of an ack that no alert has followed, or 0 */
    bool is_replay;          /* the samples were simulated or recorded */
    const char *out_of_date; /* a sentence on why, if the data are known to be; else NULL */
};

/* One page that needs no other file and no script. */
void report_print_html(FILE *out, const struct report *report);

/* The same status, and one chart of the rates. */
void report_print_text(FILE *out, const struct report *report);
