#include "patient/summary.h"

#include "patient/queue.h"
#include "patient/status.h"
#include "storage/findings.h"

struct patient_status summary_queue(struct transaction *work, const struct slot *slot,
                                    const struct verdict *verdict)
{
    CLEANUP(timeline_finish)
    struct timeline today = store_timeline(work->store, slot->id.day, slot->id.day);
    struct patient_status status = patient_status_load(work->patient);
    struct slot_summary summary = {
        .slot = slot,
        .verdict = verdict,
        .episode = &today.episode,
        .notices = &today.notices,
        .next_due_s = recent_next_due_s(work->settings->slots, slot->id, &today.presence),
        .status = &status,
        .counted = today.slot_count > 0 ? &today.slots[today.slot_count - 1] : NULL,
    };
    queue_spread(work, message_slot_summary(&work->sender, &summary));
    return status;
}
