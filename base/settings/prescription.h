/* What a clinician has ordered for the patient, and the values that stand in until then. */
#pragma once

#include <stddef.h>

#include "base/settings/trend.h"

enum {
    MAX_FLOW_L_MIN = 15,
    MIN_SPO2_TARGET_PERCENT = 70,
    DEFAULT_SPO2_TARGET_PERCENT = 88, /* the lower end of the lowest target range in common use */
    PART_DECIMALS = 2,                /* in messages and commands */
};

/* A part that is NAN is not given, and is left to whatever comes next. 0 means "none". */
struct prescription {
    double use_h;               /* of therapy a day; with 0, use is never low */
    double flow_l_min;          /* at rest, and whenever the next two are 0 */
    double sleep_flow_l_min;    /* 0 for the flow at rest */
    double exertion_flow_l_min; /* 0 for the flow at rest */
    double spo2_low_percent;    /* under this is too low; never 0 */
    double spo2_high_percent;   /* over this, on oxygen, is too high */
    struct rate_limits limits;
};

enum prescription_part {
    PART_USE,
    PART_FLOW,
    PART_SLEEP_FLOW,
    PART_EXERTION_FLOW,
    PART_SPO2_LOW,
    PART_SPO2_HIGH,
    PART_RATE_LOW,
    PART_RATE_HIGH,
    PRESCRIPTION_PARTS,
};

struct part_type {
    const char *key; /* in the config, the tables, messages and forms */
    const char *title, *unit;
    const char *if_zero; /* what 0 means; NULL if 0 is not allowed */
    double min, max;     /* of any other value */
    size_t offset;
};

extern const struct part_type part_types[PRESCRIPTION_PARTS];

enum part_origin {
    PART_BY_DEFAULT, /* nobody has prescribed it */
    PART_FROM_CONFIG,
    PART_SET, /* for this patient, by a command or by breathctl */
};

/* "default", "config", "set", NULL */
extern const char *const part_origin_names[];

struct prescription_in_force {
    struct prescription values; /* no part is NAN */
    enum part_origin origins[PRESCRIPTION_PARTS];
};

/* Other parts stay as they are. One that changes to NAN is no longer given. */
struct prescription_change {
    struct prescription values;
    bool changes[PRESCRIPTION_PARTS];
};

/* The hours of use that one day is judged by. */
struct day_hours {
    double hours;    /* 0 for none, and NAN if they are not known */
    bool is_default; /* nobody has prescribed them */
};

/* One in which no part is given. */
struct prescription prescription_empty(void);

/* The hours and the rate limits are those of the two settings. */
struct prescription prescription_defaults(const struct use_settings *use,
                                          const struct trend_settings *trend);

double prescription_get(const struct prescription *prescription, enum prescription_part part);
void prescription_put(struct prescription *prescription, enum prescription_part part, double value);

/* `first`, with `otherwise` in place of each part that is not given. */
struct prescription prescription_or(struct prescription first, struct prescription otherwise);

/* What is set overrides what is configured, which overrides the defaults. */
struct prescription_in_force prescription_resolve(struct prescription set,
                                                  struct prescription configured,
                                                  struct prescription defaults);

void prescription_change_put(struct prescription_change *change, enum prescription_part part,
                             double value);
struct prescription_change prescription_change_of_limits(struct rate_limits limits);
struct prescription prescription_changed(struct prescription before,
                                         const struct prescription_change *change);

/* Whether it changes a part from `first` to `last`. */
bool prescription_changes_any(const struct prescription_change *change,
                              enum prescription_part first, enum prescription_part last);

/* `use`, with the hours that are in force. */
struct use_settings prescription_use(const struct prescription_in_force *in_force,
                                     struct use_settings use);

bool prescription_allows(enum prescription_part part, double value);

/* Checks the parts that are given, each alone and against the others. It quotes no value. */
MUST_CHECK bool prescription_check(const struct prescription *prescription, struct error *error);

/* All are NAN if no flow is prescribed. */
struct flow_range {
    double least_l_min;    /* of all the flows */
    double most_l_min;     /* at rest or in sleep */
    double exertion_l_min; /* never under that */
};

struct flow_range prescription_flow_range(const struct prescription *prescription);
