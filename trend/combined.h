/*
 * The combined rule: SpO2, pulse and breathing rate together, each against what is usual in its
 * slot. It opens and escalates the same episodes as the rate does, and needs SpO2 to say anything.
 *
 * The slots and their verdicts since the last rebaseline are all the state there is. To carry on
 * after a restart, give those of the last TREND_HISTORY_DAYS to combined_recall(), oldest first.
 */
#pragma once

#include "base/settings/prescription.h"
#include "trend/trend.h"

/* The vital signs that the rule reads. */
enum vital {
    VITAL_SPO2,
    VITAL_PULSE,
    VITAL_RATE,
    VITALS,
};

/* The days of one slot, oldest first. */
struct vital_history {
    struct vital_day {
        int32_t day;
        float values[VITALS];
        float oximetry_h; /* NAN in a history that does not say */
        bool in_episode;
    } days[TREND_HISTORY_DAYS];
    size_t count;
};

/* All zero is the start. It owns no resources. */
struct combined {
    struct vital_history histories[SLOT_KINDS];
    bool has_oximetry; /* any slot has had a reading */

    /* The rule's part in the open episode. */
    struct combined_part {
        bool is_open;
        bool is_settled;     /* as the last days that could be judged show */
        enum slot_kind kind; /* in which the rule was last reported */
        int32_t told_day;
        double told_fall; /* of SpO2, in points; it follows a recovery down; NAN if none was told */
    } part;
};

/*
 * As trend_evaluate(), with the combined rule too. Without a reading of an oximeter the verdict is
 * just that of trend_evaluate().
 */
struct verdict combined_evaluate(struct combined *combined, struct trend *trend,
                                 const struct slot *slot, const struct prescription *prescription);

void combined_recall(struct combined *combined, const struct trend_settings *settings,
                     const struct slot *slot, struct verdict verdict);
