/* Settings of the slots, the alert rules and the hours-of-use rule. */
#pragma once

#include "base/error.h"

enum {
    TREND_MAX_WINDOW_DAYS = 14,
    TREND_MAX_BASELINE_DAYS = 90,
    TREND_MONTHS = 12,
    MAX_LOW_LIMIT_BPM = 20,
    MIN_HIGH_LIMIT_BPM = 12,
    MAX_HIGH_LIMIT_BPM = 60, /* the fastest rate that is measured */
};

enum slot_rate_source {
    RATE_FROM_ALL_PHASES,
    RATE_FROM_STORED_PHASES,
};

/* "all_phases", "stored_phases", NULL */
extern const char *const slot_rate_source_names[];

/*
 * Each start is in minutes after local midnight, 0 to 1439, and they follow each other round the
 * clock. A night that starts before midnight has the date of the morning on which it ends.
 */
struct slot_settings {
    int night_start_min;
    int day_start_min;
    int evening_start_min; /* later than day_start_min */
    int min_phases;        /* stored with a rate, for the slot to have one; 1 to 1000 */
    int rate_from;         /* an enum slot_rate_source */
};

enum trend_method {
    TREND_STANDARD, /* a large rise that climbs, holds, recurs or lasts */
    TREND_PLAIN,    /* a strong upward trend of any size */
};

/* "standard", "plain", NULL */
extern const char *const trend_method_names[];

/* Rates that are dangerous whatever is usual for the patient. */
struct rate_limits {
    double low_bpm;  /* a rate under this is too low; 0 to 20, where 0 means never */
    double high_bpm; /* a rate of this or more is too high; 12 to 60, and above low_bpm */
};

struct trend_settings {
    int rule;                                  /* an enum trend_method */
    int window_days;                           /* C is taken over these, today included; 4 to 14 */
    int baseline_days;                         /* the most rates that make a baseline; 3 to 90 */
    int min_baseline_days;                     /* fewer is "learning"; 3 to baseline_days */
    double c_threshold;                        /* C above this is a strong trend; 0 to 1 */
    double c_threshold_by_month[TREND_MONTHS]; /* from January; 0 to 1, or NAN for c_threshold */
    double rise_percent;                       /* a large rise is at least this; 1 to 200 */
    double rise_spreads;       /* it is also at least so many of the slot's spreads; 0 to 10 */
    double escalation_percent; /* a further rise of this much is reported; 1 to 200 */
    int recovery_days;         /* so many usual rates end an episode; 1 to window_days */
    int new_baseline_days;     /* a level that lasts so long becomes usual; 14 to 90 */
    struct rate_limits limits;
};

struct use_settings {
    double prescribed_h; /* a day; 0 to 24, where 0 means that use is never low */
    double low_percent;  /* of the prescription, under which a day's use is low; 1 to 100 */
    double change_h;     /* from the usual hours, for a change to be sharp; 1 to 24 */
    int notice_days;     /* in a row, to start or end a notice; 1 to 14 */
    bool is_default;     /* nobody has prescribed those hours */
};

struct slot_settings slot_settings_defaults(void);
struct trend_settings trend_settings_defaults(void);
struct use_settings use_settings_defaults(void);

/* These check how the fields fit together, given that each is within its own range. */
MUST_CHECK bool slot_settings_check(const struct slot_settings *settings, struct error *error);
MUST_CHECK bool trend_settings_check(const struct trend_settings *settings, struct error *error);

/* `own`, with `otherwise` in place of each limit that is NAN. */
struct rate_limits rate_limits_or(struct rate_limits own, struct rate_limits otherwise);

/* This checks each limit's range too, since limits also come from outside the config. */
MUST_CHECK bool rate_limits_check(const struct rate_limits *limits, struct error *error);
