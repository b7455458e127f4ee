/*
 * How the patient is. Messages, the journal, the status line, breathctl and the report all show
 * this, and none works out a status of its own.
 */
#pragma once

#include "trend/recent.h"

struct patient_status {
    enum status_code code;
    enum tone tone;
    const char *headline;  /* without a full stop */
    char sentence[512];    /* the facts behind the headline */
    char also_open[400];   /* for each other open thing, a space and a sentence */
    int64_t valid_until_s; /* when newer data are due; 0 if there are no current data */
    bool speaks_for_spo2, speaks_for_pulse; /* a stable status, beside the breathing rate */
};

/*
 * The patient is stable only with current data, a rate from the last 24 hours, nothing open, no
 * hour of the last day beyond a limit, and a rate inside the usual range and the limits in every
 * slot that is in use. SpO2 and pulse need not be known, but must not be unusual.
 */
struct patient_status patient_status_of(const struct status_input *input);
