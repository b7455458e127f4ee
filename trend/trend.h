/*
 * One patient's slot rates to verdicts and episodes.
 *
 * The verdicts, the episodes and the time of the last rebaseline are all the state there is. To
 * carry on after a restart, call trend_init(), then trend_recall() with the verdicts of the last
 * TREND_HISTORY_DAYS, oldest first, with trend_rebaseline() in its place among them, and set
 * `episodes`.
 */
#pragma once

#include "trend/limits.h"
#include "trend/usual.h"

/* How the patient was breathing when a new baseline was asked for. */
struct accepted_rate {
    double rate_bpm; /* NAN or 0 if that is not known */
    enum slot_kind slot;
};

/* It owns no resources. */
struct trend {
    struct trend_settings settings;
    struct episode episodes[EPISODE_KINDS]; /* of each kind the open one, or else the last */
    struct slot_memory memories[SLOT_KINDS];
    int64_t first_counted; /* the number of the first slot that may count towards a baseline */
    struct accepted_rate accepted; /* the caller may set it before trend_rebaseline() */
    bool accepts_fast_usual;       /* the caller sets it; see trend/limits.h */
};

void trend_init(struct trend *trend, const struct trend_settings *settings);
void trend_recall(struct trend *trend, const struct verdict *verdict);

/*
 * Starts a new baseline after a slot that is yet to be judged or recalled. The old baseline serves
 * for the first days. In a slot that was raised until that day or the one before, the raised rate
 * serves instead, since that is what was accepted, unless it was beyond a limit. The other slots
 * are taken to be up by as much as `accepted` is.
 */
void trend_rebaseline(struct trend *trend, struct slot_id during);

/* What is usual in each slot on a day, from the days before it. */
void trend_usuals(struct trend *trend, int32_t today, struct usual usuals[SLOT_KINDS]);

/*
 * Judges a slot that has ended, remembers the verdict and updates `episodes`. Each slot must be
 * later than the last. One without a rate may be given, with NAN, or left out.
 */
struct verdict trend_evaluate_slot(struct trend *trend, const struct slot *slot);

/* The same, for a rate whose time of use is not known. */
struct verdict trend_evaluate(struct trend *trend, struct slot_id id, double rate_bpm);

/*
 * Opens or escalates an episode if the finding is news, which the verdict's event then says. Call
 * it whenever the rule holds: the episode cannot end until the slots after that are back to usual.
 */
struct verdict trend_raise(struct trend *trend, const struct outside_finding *finding);
