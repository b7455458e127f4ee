/* The three local-time parts of a day, and what was measured in one. */
#pragma once

#include <stdint.h>

#include "base/records.h"

enum slot_kind {
    SLOT_NIGHT,
    SLOT_DAY,
    SLOT_EVENING,
    SLOT_KINDS,
};

/* "night", "day", "evening", NULL */
extern const char *const slot_names[];

struct slot_id {
    int32_t day; /* its local date; see base/civil.h */
    enum slot_kind kind;
};

/* A slot that has ended. An unknown value is NAN. */
struct slot {
    struct slot_id id;
    int64_t start_s, end_s;
    double rate_bpm;
    double heart_rate_bpm;
    int phases;                               /* that gave a rate */
    double state_s[THERAPY_STATES];           /* time in each state; the rest was not observed */
    struct concentrator_reading concentrator; /* mean purity and flow, last hours, any alarm */
    double lowest_purity_percent;
};
