/* Several sets of thresholds, tried side by side on the same histories. */
#pragma once

#include "cli/table.h"
#include "recording/history/file.h"
#include "trend/combined.h"
#include "trend/hour_rule.h"

enum {
    TRIALS_MAX = 1000
};

/* Each is an option's text, with commas between its values, or NULL. */
struct trial_lists {
    const char *rules, *c_thresholds, *rise_percents, *rise_spreads;
};

struct trial {
    struct trend trend;
    struct combined combined;
    struct hour_rule hour_rule; /* of the slot being judged */
    struct verdict raised;      /* has the event that its hours caused, if any */
    int32_t last_day;
    int64_t days; /* on which a slot had both a rate and a baseline */
    int64_t alerts, sudden_alerts, escalations;
};

/* Start with all zero. */
struct trials {
    struct trial *all;
    size_t count;
    struct trace trace; /* of the patient's phases, if the history has any */
};

/* One trial for each combination of the listed values, with the rest as in `settings`. */
MUST_CHECK bool trials_init(struct trials *trials, const struct trend_settings *settings,
                            const struct trial_lists *lists, struct error *error);
void trials_finish(struct trials *trials);

/* Forgets the last patient, and keeps the counts. */
void trials_begin_patient(struct trials *trials);

/* Judges a slot's hours and then the whole, in every trial. Returns the first trial's verdict. */
struct verdict trials_evaluate(struct trials *trials, const struct history_slot *measured,
                               const struct prescription *prescription);

void trials_print(const struct trials *trials, enum format format);
