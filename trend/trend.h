/*
 * One patient's slot rates to verdicts and episodes.
 *
 * The verdicts and the episode are all the state there is. To carry on after a restart, call
 * trend_init(), then trend_recall() with the verdicts of the last TREND_HISTORY_DAYS, oldest
 * first, and set `episode`. To start a new baseline, recall nothing from before that moment.
 */
#pragma once

#include "trend/history.h"

/* It owns no resources. */
struct trend {
    struct trend_settings settings;
    struct episode episode; /* the open one, or else the last */
    struct history histories[SLOT_KINDS];
    int32_t episode_day; /* of the first in the latest run of verdicts inside an episode */
    bool in_run;
};

void trend_init(struct trend *trend, const struct trend_settings *settings);
void trend_recall(struct trend *trend, const struct verdict *verdict);

/*
 * Judges a slot that has ended, remembers the verdict and updates `episode`. Each slot must be
 * later than the last. One without a rate may be given, with NAN, or left out.
 */
struct verdict trend_evaluate(struct trend *trend, struct slot_id id, double rate_bpm);
