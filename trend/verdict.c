#include "trend/verdict.h"

#include <math.h>

const char *const verdict_state_names[] = {"learning",    "not_enough_data", "stable", "raised",
                                           "unconfirmed", "below_usual",     "low",    NULL};
const char *const verdict_rule_names[] = {
    "none", "trend",     "sudden",  "plain", "high_limit", "low_limit", "relapse",
    "fall", "recurring", "lasting", "hours", "combined",   NULL};
const char *const baseline_source_names[] = {"own",      "provisional", "earlier",
                                             "borrowed", "none",        NULL};
const char *const episode_kind_names[] = {"high", "low", NULL};
const char *const episode_event_names[] = {"no_change", "opened", "escalated", "resolved", NULL};
const char *const episode_outcome_names[] = {"none",       "recovered",     "new_baseline",
                                             "unmeasured", "within_limits", "oximetry_unrecovered",
                                             NULL};
const char *const combined_state_names[] = {"no_reading",   "unjudged", "usual", "unusual",
                                            "beyond_limit", "worse",    NULL};

struct verdict verdict_unjudged(struct slot_id id, double rate_bpm)
{
    return (struct verdict){
        .id = id,
        .rate_bpm = rate_bpm,
        .baseline_bpm = NAN,
        .spread_bpm = NAN,
        .threshold_bpm = NAN,
        .c = NAN,
        .c_threshold = NAN,
        .state = VERDICT_NOT_ENOUGH_DATA,
        .baseline_source = BASELINE_NONE,
        .limits = {NAN, NAN},
        .pooled_rise_percent = NAN,
        .pooled_c = NAN,
        .outside_bpm = NAN,
        .combined = combined_verdict_empty(),
    };
}

void verdict_take_event(struct verdict *verdict, const struct verdict *earlier)
{
    if (earlier->event == EPISODE_NO_CHANGE || verdict->event == EPISODE_OPENED ||
        (verdict->event != EPISODE_NO_CHANGE && earlier->event != EPISODE_OPENED))
        return;
    verdict->event = earlier->event;
    verdict->episode_kind = earlier->episode_kind;
    verdict->rule = earlier->rule;
    verdict->outside_bpm = earlier->outside_bpm;
    verdict->in_episode = true;
}
