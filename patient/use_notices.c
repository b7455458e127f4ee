#include "patient/use_notices.h"

#include <math.h>

#include "patient/queue.h"
#include "storage/findings.h"

static size_t load_use_days(struct transaction *work, int32_t today,
                            struct use_day days[USE_HISTORY_DAYS])
{
    int32_t first =
        (int32_t)fmax(today - USE_HISTORY_DAYS + 1,
                      slot_at(work->settings->slots, work->record.baseline_from_s).day + 1);
    size_t slot_count;
    AUTO(free) struct slot *slots = store_slots(work->store, first, today, &slot_count);
    size_t count = 0;
    for (size_t next = 0; next < slot_count;)
        days[count++] = use_next_day(slots, slot_count, &next);
    return count;
}

void use_notices_evaluate(struct transaction *work, int32_t today)
{
    struct use_day use[USE_HISTORY_DAYS];
    size_t count = load_use_days(work, today, use);
    if (count == 0)
        return;
    struct use_spell spell = store_use_spell(work->store);
    struct use_verdict verdict = use_evaluate(work->settings->use, use, count, &spell);
    if (verdict.event == EPISODE_NO_CHANGE)
        return;
    store_put_use_spell(work->store, &spell);
    CLEANUP(timeline_finish)
    struct timeline days = store_timeline(work->store, today - MESSAGE_EVIDENCE_DAYS + 1, today);
    struct evidence evidence = {days.slots, days.slot_count, days.verdicts, days.verdict_count};
    json_t *message = message_use(&work->sender, &spell, &verdict, today, &evidence);
    queue_attach_report(work, message, today);
    queue_message(work, message);
}
