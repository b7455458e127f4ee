/* What the trend rules say of a slot, and the episode that verdicts open and close. */
#pragma once

#include <stdbool.h>

#include "trend/slot.h"

enum verdict_state {
    VERDICT_LEARNING,        /* there is no baseline yet */
    VERDICT_NOT_ENOUGH_DATA, /* no rate in this slot, or in most of the window */
    VERDICT_STABLE,
    VERDICT_RAISED,      /* a rule fired, or an episode is open and the rate is not back down */
    VERDICT_UNCONFIRMED, /* a large rise that no rule bears out yet */
};

enum verdict_rule {
    RULE_NONE,
    RULE_TREND,
    RULE_SUDDEN,
    RULE_PLAIN,
};

enum episode_event {
    EPISODE_NO_CHANGE,
    EPISODE_OPENED,
    EPISODE_ESCALATED,
    EPISODE_RESOLVED,
};

enum episode_outcome {
    OUTCOME_NONE,
    OUTCOME_RECOVERED,    /* back to what was usual */
    OUTCOME_NEW_BASELINE, /* it lasted, and is now what is usual */
};

/* NULL-terminated, snake_case. These are what is stored and sent. */
extern const char *const verdict_state_names[];
extern const char *const verdict_rule_names[];
extern const char *const episode_event_names[];
extern const char *const episode_outcome_names[];

/* An unknown value is NAN. */
struct verdict {
    struct slot_id id;
    double rate_bpm;
    double baseline_bpm;
    double spread_bpm;    /* this patient's usual day-to-day variation */
    double threshold_bpm; /* the rate from which a rise is large for this patient */
    double c;
    double c_threshold;
    enum verdict_state state;
    enum verdict_rule rule; /* that fired on this slot */
    enum episode_event event;
    enum episode_outcome outcome; /* with EPISODE_RESOLVED */
    bool in_episode;              /* from the slot that opens one to the slot that resolves it */
};

/* One deterioration, however many slots and days show it. It keeps its fields once resolved. */
struct episode {
    bool open;
    struct slot_id opened;
    int32_t since_day;            /* when the rise began */
    int level;                    /* 1 when opened; each escalation adds one */
    int32_t reported_day;         /* of the opening or the last escalation */
    double reported_rise_percent; /* the rise then */
};

/* The rate over the baseline; negative when under it. */
static inline double verdict_rise_percent(const struct verdict *verdict)
{
    return 100 * (verdict->rate_bpm / verdict->baseline_bpm - 1);
}
