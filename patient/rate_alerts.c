#include "patient/rate_alerts.h"

#include "base/memory.h"
#include "patient/queue.h"
#include "storage/findings.h"
#include "trend/trend.h"

static void queue_episode(struct transaction *work, const struct episode *episode,
                          const struct verdict *verdict)
{
    CLEANUP(timeline_finish)
    struct timeline days =
        store_timeline(work->store, verdict->id.day - MESSAGE_EVIDENCE_DAYS + 1, verdict->id.day);
    struct evidence evidence = {days.slots, days.slot_count, days.verdicts, days.verdict_count};
    json_t *message = message_episode(&work->sender, episode, verdict, &evidence);
    queue_attach_report(work, message, verdict->id.day);
    (verdict->event == EPISODE_RESOLVED ? queue_message : queue_alarm)(work, message);
}

struct verdict rate_alerts_evaluate(struct transaction *work, const struct slot *slot)
{
    size_t count;
    AUTO(free)
    struct verdict *earlier =
        store_verdicts(work->store, slot->id.day - TREND_HISTORY_DAYS, slot->id.day, &count);
    AUTO(free) struct trend *trend = memory_new(1, sizeof *trend);
    trend_init(trend, work->settings->trend);
    int64_t after = slot_number(slot_at(work->settings->slots, work->record.baseline_from_s));
    for (size_t i = 0; i < count; i++)
        if (slot_number(earlier[i].id) > after &&
            slot_number(earlier[i].id) < slot_number(slot->id))
            trend_recall(trend, &earlier[i]);
    trend->episode = store_episode(work->store);

    struct verdict verdict = trend_evaluate(trend, slot->id, slot->rate_bpm);
    store_put_verdict(work->store, &verdict);
    if (trend->episode.open || verdict.event != EPISODE_NO_CHANGE)
        store_put_episode(work->store, &trend->episode);
    if (verdict.event != EPISODE_NO_CHANGE)
        queue_episode(work, &trend->episode, &verdict);
    return verdict;
}
