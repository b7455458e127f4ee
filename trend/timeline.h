/* All that is known of a patient over a range of dates: what storage/ loads and a report shows. */
#pragma once

#include "base/setup_record.h"
#include "model/notice.h"
#include "trend/presence.h"
#include "trend/trace.h"
#include "trend/use.h"

enum action_kind {
    ACTION_ACK,
    ACTION_REBASELINE,
    ACTION_NEW_PATIENT,
    ACTION_LIMITS,
    ACTION_PRESCRIPTION, /* a change to any other part */
    ACTION_HANDOVER,     /* a receiver gave the patient's past */
};

/* NULL-terminated, snake_case. */
extern const char *const action_names[];

/* Something that a person did. */
struct action {
    int64_t time_s;
    enum action_kind kind;
    char by[64]; /* any text; may be empty */
    char note[256];
};

/* Every array is oldest first. */
struct timeline {
    int32_t first_day, last_day;
    struct slot *slots;
    struct verdict *verdicts;
    struct action *actions;
    struct pap_report *nights; /* by the date on which they end */
    struct shutter_test *shutter_tests;
    size_t slot_count, verdict_count, action_count, night_count, shutter_test_count;

    /* As things stand now, whatever the range. */
    struct trace_step *steps; /* of the rate, over the last two days that have any */
    size_t step_count;
    struct notices notices;
    struct episode episode; /* the open one, or else the last; all zero if there was none */
    struct use_spell use_spell;
    struct presence presence;
    bool has_setup;
    struct setup_record setup; /* the last check of the installation */
};

/* Frees the arrays. */
void timeline_finish(struct timeline *timeline);
