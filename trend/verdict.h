/* What the trend rules say of a slot, and the episode that verdicts open and close. */
#pragma once

#include <stdbool.h>

#include "trend/combined_verdict.h"
#include "trend/slot.h"

enum verdict_state {
    VERDICT_LEARNING,        /* nothing stands out, but the slot has no full baseline of its own */
    VERDICT_NOT_ENOUGH_DATA, /* no rate in this slot, or no other in its window */
    VERDICT_STABLE,          /* inside the limits, and inside the range of its own full baseline */
    VERDICT_RAISED,          /* a rule fired, or an episode is open and the rate is not back down */
    VERDICT_UNCONFIRMED, /* above the usual range with no rule, or too fast to be called stable */
    VERDICT_BELOW_USUAL, /* under the usual range, or lately under the low limit for an hour */
    VERDICT_LOW,         /* under the low limit */
};

enum verdict_rule {
    RULE_NONE,
    RULE_TREND,  /* a large rise that is climbing */
    RULE_SUDDEN, /* a large rise on two days, with no climb */
    RULE_PLAIN,  /* a climb of any size */
    RULE_HIGH_LIMIT,
    RULE_LOW_LIMIT,
    RULE_RELAPSE, /* a rise that came back after it had eased, inside one episode */
    RULE_FALL,    /* a raised rate has fallen to under the usual range */
    /* Verdicts that 1.1.0 stored call these two RULE_SUDDEN. */
    RULE_RECURRING, /* a third fast day in the window */
    RULE_LASTING,   /* five raised rates in a row */
    RULE_HOURS,     /* far above the usual rate for hours, but under the high limit */
    RULE_COMBINED,  /* SpO2, pulse and rate together */
};

/* Where a verdict's baseline came from. */
enum baseline_source {
    BASELINE_OWN,         /* the slot's own, with all the days that it needs */
    BASELINE_PROVISIONAL, /* the slot's first few days */
    BASELINE_EARLIER,     /* the slot's own, from before a rebaseline */
    BASELINE_BORROWED,    /* the patient's other slots */
    BASELINE_NONE,
};

/* One episode of each kind can be open at a time. */
enum episode_kind {
    EPISODE_HIGH, /* a rise, or a rate at the high limit */
    EPISODE_LOW,  /* a rate under the low limit */
    EPISODE_KINDS,
};

enum episode_event {
    EPISODE_NO_CHANGE,
    EPISODE_OPENED,
    EPISODE_ESCALATED,
    EPISODE_RESOLVED, /* this ends every open episode */
};

enum episode_outcome {
    OUTCOME_NONE,
    OUTCOME_RECOVERED,            /* back to what was usual; no other outcome is a recovery */
    OUTCOME_NEW_BASELINE,         /* a higher or lower rate has lasted, and is now what is usual */
    OUTCOME_UNMEASURED,           /* the slot that showed it has had no rate for weeks */
    OUTCOME_WITHIN_LIMITS,        /* inside the limits, with no baseline to compare with */
    OUTCOME_OXIMETRY_UNRECOVERED, /* the rate is usual, but SpO2 and pulse were not seen back */
};

/* NULL-terminated, snake_case. These are what is stored and sent. */
extern const char *const verdict_state_names[];
extern const char *const verdict_rule_names[];
extern const char *const baseline_source_names[];
extern const char *const episode_kind_names[];
extern const char *const episode_event_names[];
extern const char *const episode_outcome_names[];

/* An unknown value is NAN. */
struct verdict {
    struct slot_id id;
    double rate_bpm;
    double baseline_bpm;
    double spread_bpm;    /* this patient's usual day-to-day variation */
    double threshold_bpm; /* the top of the usual range: a rise is large from here */
    double c;
    double c_threshold;
    enum verdict_state state;
    enum verdict_rule rule; /* that fired on this slot */
    enum episode_event event;
    enum episode_outcome outcome;   /* with EPISODE_RESOLVED */
    bool in_episode;                /* from the slot that opens one to the slot that resolves it */
    enum episode_kind episode_kind; /* of the episode that was opened or escalated */
    enum baseline_source baseline_source;
    struct rate_limits limits;  /* that the rate was held to; NAN in a verdict of format 1 */
    double pooled_rise_percent; /* the mean rise of the slots in the 24 h that end with this one */
    double pooled_c;            /* C of that mean, over the window */
    double outside_bpm;         /* the rate of a finding from outside that caused the event */
    struct combined_verdict combined;
};

/* What a rule outside the slot rules has found. It opens and escalates the same episodes. */
struct outside_finding {
    enum episode_kind kind;
    enum verdict_rule rule;
    struct slot_id id; /* the slot that is yet to be judged */
    double rate_bpm;   /* NAN if the rule is not on the rate */
    int32_t since_day;
    bool is_worse; /* it escalates an open episode, whatever the rate */
};

/* One deterioration, however many slots and days show it. It keeps its fields once resolved. */
struct episode {
    bool open;
    struct slot_id opened;
    int32_t since_day;    /* when the rise or the low rate began */
    int level;            /* 1 when opened; each escalation adds one */
    int32_t reported_day; /* of the opening or the last escalation */
    enum episode_kind kind;
    /* These two are rises over the baseline. A low rate, or one with no baseline, is measured by
     * how far it is beyond its limit. */
    double reported_rise_percent; /* of the rate that was last reported */
    double bar_percent;  /* an escalation must be a step above this; it falls as the rates ease */
    bool limit_reported; /* the nurse has been told that the rate is beyond the limit */
    bool fall_reported;  /* the last report was of RULE_FALL */
    struct slot_id seen; /* the last slot with a finding from outside; all zero if there was none */
    double seen_bpm, day_before_bpm; /* the worst of their rates on its day, and the day before */
};

/* A verdict of "not enough data", in which every other number is unknown. */
struct verdict verdict_unjudged(struct slot_id id, double rate_bpm);

/* For a slot whose own rate is usual, while something else on that side is not. */
static inline enum verdict_state verdict_state_in_doubt(enum episode_kind side)
{
    return side == EPISODE_LOW ? VERDICT_BELOW_USUAL : VERDICT_UNCONFIRMED;
}

/* Gives a slot's verdict the event of an earlier one in that slot, unless its own says more. */
void verdict_take_event(struct verdict *verdict, const struct verdict *earlier);

/* The rate over the baseline; negative when under it. */
static inline double verdict_rise_percent(const struct verdict *verdict)
{
    return 100 * (verdict->rate_bpm / verdict->baseline_bpm - 1);
}

/* The bottom of the usual range, which reaches as far under the baseline as over it. */
static inline double verdict_floor_bpm(const struct verdict *verdict)
{
    return 2 * verdict->baseline_bpm - verdict->threshold_bpm;
}
