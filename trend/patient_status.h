/*
 * How the patient is. Messages, the journal, the status line, breathctl and the report all show
 * this, and none works out a status of its own.
 */
#pragma once

#include "trend/recent.h"

enum tone {
    TONE_UNKNOWN, /* nothing can be said, which is no reassurance */
    TONE_GOOD,
    TONE_WARNING,
    TONE_ALERT,
};

/* The most urgent first. */
enum status_code {
    PATIENT_RATE_LOW,    /* an episode is open, and a rate is under the low limit */
    PATIENT_RATE_RAISED, /* an episode is open, and a rate is raised */
    PATIENT_ALERT_OPEN,  /* an episode is open, and no current rate shows it */
    PATIENT_NO_BREATHING,
    PATIENT_NO_CURRENT_DATA,
    PATIENT_RATE_HIGH, /* these two have no episode open */
    PATIENT_RATE_BELOW_USUAL,
    PATIENT_EQUIPMENT,
    PATIENT_USE_CHANGED,
    PATIENT_LEARNING,
    PATIENT_NOT_ENOUGH_DATA,
    PATIENT_STABLE, /* the only one whose tone is good */
};

/* NULL-terminated, snake_case. These are what is sent. */
extern const char *const tone_names[];
extern const char *const status_code_names[];

struct patient_status {
    enum status_code code;
    enum tone tone;
    const char *headline;  /* without a full stop */
    char sentence[400];    /* the facts behind the headline */
    char also_open[240];   /* for each other open thing, a space and a sentence */
    int64_t valid_until_s; /* when newer data are due; 0 if there are no current data */
};

/*
 * The patient is stable only with current data, a rate from the last 24 hours, nothing open, and a
 * rate inside the usual range and the limits in every slot that is in use.
 */
struct patient_status patient_status_of(const struct status_input *input);
