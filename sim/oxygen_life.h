/* What happens around a simulated patient: when the tubing is worn, and what disturbs it. */
#pragma once

#include <stddef.h>

#include "base/random.h"
#include "base/records.h"
#include "base/settings/simulator.h"

enum mishap_kind {
    MISHAP_COUGH,
    MISHAP_TALK,
    MISHAP_KNOCK,
    MISHAP_KINK,
    MISHAP_DROPOUT,
    MISHAP_APNEA,
    MISHAP_KINDS,
};

/* The one of its kind that is going on, or else the next. */
struct mishap {
    double start_s, end_s;
    double mean_wait_s;
};

/* Times count from the start of the simulation. */
struct oxygen_life {
    struct random random;
    enum therapy_state state;
    double state_until_s;
    double stop_s;     /* when the patient stops breathing, or INFINITY */
    double midnight_s; /* that began the day of the next entry in the routine */
    size_t next_entry;
    struct mishap mishaps[MISHAP_KINDS];
    bool happening[MISHAP_KINDS];
    bool disturbed;       /* one of them is happening */
    double next_change_s; /* nothing above changes before this */
};

/* `clock_s` is the local time of day at the start. */
void oxygen_life_init(struct oxygen_life *life, const struct simulator_settings *settings,
                      uint64_t seed, double clock_s);

/* Time must not run backwards. */
void oxygen_life_advance(struct oxygen_life *life, double time_s);
