#include "patient/combined_rule.h"

#include "base/memory.h"
#include "storage/verdicts.h"
#include "trend/combined.h"

static void recall(struct combined *combined, struct store *store, const struct trend *trend,
                   struct slot_id before)
{
    int32_t first_day = before.day - TREND_HISTORY_DAYS;
    if (!store_has_signal(store, SIGNAL_SPO2, first_day))
        return;
    size_t slot_count, verdict_count, at = 0;
    AUTO(free) struct slot *slots = store_slots(store, first_day, before.day, &slot_count);
    AUTO(free)
    struct verdict *verdicts = store_verdicts(store, first_day, before.day, &verdict_count);
    for (const struct slot *slot = slots; slot < slots + slot_count; slot++) {
        int64_t number = slot_number(slot->id);
        while (at < verdict_count && slot_number(verdicts[at].id) < number)
            at++;
        if (at < verdict_count && slot_number(verdicts[at].id) == number &&
            number >= trend->first_counted && number < slot_number(before))
            combined_recall(combined, &trend->settings, slot, verdicts[at]);
    }
}

struct verdict combined_rule_evaluate(const struct transaction *work, struct trend *trend,
                                      const struct slot *slot)
{
    AUTO(free) struct combined *combined = memory_new(1, sizeof *combined);
    recall(combined, work->store, trend, slot->id);
    struct prescription prescription = patient_prescription(work->patient).values;
    return combined_evaluate(combined, trend, slot, &prescription);
}
