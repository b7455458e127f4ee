#include "trend/verdict.h"

const char *const verdict_state_names[] = {"learning", "not_enough_data", "stable",
                                           "raised",   "unconfirmed",     NULL};
const char *const verdict_rule_names[] = {"none", "trend", "sudden", "plain", NULL};
const char *const episode_event_names[] = {"no_change", "opened", "escalated", "resolved", NULL};
const char *const episode_outcome_names[] = {"none", "recovered", "new_baseline", NULL};
