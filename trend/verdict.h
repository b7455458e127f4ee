/* What the trend rules say of a slot, and the episode that verdicts open and close. */
#pragma once

#include <stdbool.h>

#include "trend/slot.h"

enum verdict_state {
    VERDICT_LEARNING,
    VERDICT_NOT_ENOUGH_DATA,
    VERDICT_STABLE,
    VERDICT_RAISED,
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

/* NULL-terminated, snake_case. These are what is stored and sent. */
extern const char *const verdict_state_names[];
extern const char *const verdict_rule_names[];
extern const char *const episode_event_names[];

/* An unknown value is NAN. */
struct verdict {
    struct slot_id id;
    double rate_bpm;
    double baseline_bpm;
    double spread_bpm; /* this patient's usual day-to-day variation */
    double c;
    enum verdict_state state;
    enum verdict_rule rule;
    enum episode_event event;
};

/* One deterioration, however many slots and days show it. */
struct episode {
    bool open;
    struct slot_id opened;
    int32_t since_day; /* when the rise began */
    int level;         /* 1 when opened; each escalation adds one */
};
