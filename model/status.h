/* The ways in which a patient can stand. trend/patient_status.c says which one holds. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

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
    PATIENT_ALERT_OPEN,  /* an alert is open, and no current rate shows it */
    PATIENT_NO_BREATHING,
    PATIENT_NO_CURRENT_DATA,
    PATIENT_RATE_HIGH, /* these two have no episode open */
    PATIENT_RATE_BELOW_USUAL,
    PATIENT_OXIMETRY_UNUSUAL, /* SpO2 or pulse, with no alert open */
    PATIENT_EQUIPMENT,
    PATIENT_USE_CHANGED,
    PATIENT_LEARNING,
    PATIENT_NOT_ENOUGH_DATA,
    PATIENT_STABLE, /* the only one whose tone is good */
};

struct patient_status {
    enum status_code code;
    enum tone tone;
    const char *headline;  /* without a full stop */
    char sentence[512];    /* the facts behind the headline */
    char also_open[400];   /* for each other open thing, a space and a sentence */
    int64_t valid_until_s; /* when newer data are due; 0 if there are no current data */
    bool speaks_for_spo2, speaks_for_pulse; /* a stable status, beside the breathing rate */
};

/* NULL-terminated, snake_case. These are what is sent. */
extern const char *const tone_names[];
extern const char *const status_code_names[];

enum tone status_tone(enum status_code code);
