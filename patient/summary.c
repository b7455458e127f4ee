#include "patient/summary.h"

#include "base/memory.h"
#include "patient/faults.h"
#include "patient/queue.h"
#include "patient/status.h"
#include "storage/findings.h"

struct patient_status summary_queue(struct transaction *work, const struct slot *slot,
                                    const struct verdict *verdict)
{
    CLEANUP(timeline_finish)
    struct timeline today = store_timeline(work->store, slot->id.day, slot->id.day);
    AUTO(free) struct technical_alert *faults = memory_new(today.fault_count, sizeof *faults);
    for (size_t i = 0; i < today.fault_count; i++)
        faults[i] = fault_as_alert(&today.faults[i]);
    struct patient_status status = patient_status_load(work->patient);
    struct slot_summary summary = {
        .slot = slot,
        .verdict = verdict,
        .episode = &today.episode,
        .faults = faults,
        .fault_count = today.fault_count,
        .next_due_s = recent_next_due_s(work->settings->slots, slot->id, &today.presence),
        .status = &status,
        .counted = today.slot_count > 0 ? &today.slots[today.slot_count - 1] : NULL,
    };
    queue_spread(work, message_slot_summary(&work->sender, &summary));
    return status;
}
