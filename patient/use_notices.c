#include "patient/use_notices.h"

#include "patient/queue.h"
#include "storage/findings.h"

/* The days since any rebaseline. */
static size_t find_use_days(const struct transaction *work, const struct timeline *history,
                            struct use_day days[USE_HISTORY_DAYS])
{
    int32_t rebaselined_day = slot_at(work->settings->slots, work->record.baseline_from_s).day;
    size_t count = 0;
    for (size_t next = 0; next < history->slot_count;) {
        struct use_day day = use_next_day(history->slots, history->slot_count, &next);
        if (day.day > rebaselined_day)
            days[count++] = day;
    }
    return count;
}

void use_notices_evaluate(struct transaction *work, int32_t today)
{
    CLEANUP(timeline_finish)
    struct timeline history = store_timeline(work->store, today - USE_HISTORY_DAYS + 1, today);
    struct use_day days[USE_HISTORY_DAYS];
    size_t count = find_use_days(work, &history, days);
    struct use_spell spell = history.use_spell;
    struct use_verdict verdict =
        use_evaluate(work->settings->use, days, count, history.presence.break_limit_h, &spell);
    if (verdict.event != EPISODE_NO_CHANGE || spell.is_stopped != history.use_spell.is_stopped)
        store_put_use_spell(work->store, &spell);
    if (verdict.event == EPISODE_NO_CHANGE)
        return;
    struct evidence evidence = {history.slots, history.slot_count, history.verdicts,
                                history.verdict_count, history.presence.power_is_shared};
    json_t *message = message_use(&work->sender, &spell, &verdict, today, &evidence);
    queue_attach_report(work, message, today);
    queue_message(work, message);
}
