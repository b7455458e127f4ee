#include "patient/summary.h"

#include "base/memory.h"
#include "patient/faults.h"
#include "patient/queue.h"
#include "report/report.h"
#include "storage/findings.h"

void summary_queue(struct transaction *work, const struct slot *slot, const struct verdict *verdict)
{
    struct episode episode = store_episode(work->store);
    size_t count;
    AUTO(free) struct open_fault *open = store_faults(work->store, &count);
    AUTO(free) struct technical_alert *faults = memory_new(count, sizeof *faults);
    for (size_t i = 0; i < count; i++)
        faults[i] = fault_as_alert(&open[i]);
    int64_t next_due_s = report_next_due_s(work->settings->slots, slot->id);
    struct slot_summary summary = {slot, verdict, &episode, faults, count, next_due_s};
    queue_spread(work, message_slot_summary(&work->sender, &summary));
}
