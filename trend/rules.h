/* The alert rules: what one slot's rate means beside the same slot on earlier days. */
#pragma once

#include "trend/history.h"

/* A verdict that knows nothing of episodes yet, and what an episode needs to know beyond it. */
struct finding {
    struct verdict verdict;
    bool elevated;                 /* at least half way from the baseline to the threshold */
    double sustained_rise_percent; /* the lesser of this rise and the one before; NAN if alone */
    int32_t since_day;             /* the first of the elevated days that lead up to this one */
};

/* `histories` hold the earlier days of each slot. The rate may be NAN. */
struct finding rules_apply(const struct trend_settings *settings,
                           const struct history histories[SLOT_KINDS], struct slot_id id,
                           double rate_bpm);
