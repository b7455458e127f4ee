#include "patient/rate_alerts.h"

#include "base/memory.h"
#include "patient/queue.h"
#include "patient/status.h"
#include "storage/findings.h"

static void queue_episode(struct transaction *work, const struct episode *episode,
                          const struct verdict *verdict)
{
    CLEANUP(timeline_finish)
    struct timeline days =
        store_timeline(work->store, verdict->id.day - MESSAGE_EVIDENCE_DAYS + 1, verdict->id.day);
    struct evidence evidence = {days.slots, days.slot_count, days.verdicts, days.verdict_count};
    struct patient_status status = patient_status_load(work->patient);
    evidence.other_headline = status.code == PATIENT_STABLE ? NULL : status.headline;
    json_t *message = message_episode(&work->sender, episode, verdict, &evidence);
    queue_attach_report(work, message, verdict->id.day);
    (verdict->event == EPISODE_RESOLVED ? queue_message : queue_alarm)(work, message);
}

struct trend *rate_alerts_load(const struct transaction *work, struct slot_id before)
{
    struct trend *trend = memory_new(1, sizeof *trend);
    trend_init(trend, work->settings->trend);
    trend->settings.limits = store_limits(work->store, trend->settings.limits);
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        trend->episodes[kind] = store_episode_of(work->store, kind);

    size_t count;
    AUTO(free)
    struct verdict *verdicts =
        store_verdicts(work->store, before.day - TREND_HISTORY_DAYS, before.day, &count);
    struct slot_id rebaselined = slot_at(work->settings->slots, work->record.baseline_from_s);
    /* In the minutes after a slot's end, that slot is still the one in progress. */
    if (slot_number(rebaselined) > slot_number(before))
        rebaselined = before;
    while (count > 0 && slot_number(verdicts[count - 1].id) >= slot_number(before))
        count--;
    size_t at = 0;
    for (; at < count && slot_number(verdicts[at].id) < slot_number(rebaselined); at++)
        trend_recall(trend, &verdicts[at]);
    trend_rebaseline(trend, rebaselined);
    for (; at < count; at++)
        trend_recall(trend, &verdicts[at]);
    return trend;
}

struct verdict rate_alerts_evaluate(struct transaction *work, const struct slot *slot)
{
    AUTO(free) struct trend *trend = rate_alerts_load(work, slot->id);
    struct episode *episodes = trend->episodes;
    const bool was_open[EPISODE_KINDS] = {episodes[EPISODE_HIGH].open, episodes[EPISODE_LOW].open};
    struct verdict verdict = trend_evaluate(trend, slot->id, slot->rate_bpm);
    store_put_verdict(work->store, &verdict);
    /* Both are stored before either is sent, since a message carries the patient's status. */
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        if (was_open[kind] || episodes[kind].open)
            store_put_episode(work->store, &episodes[kind]);
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        bool is_reported = verdict.event != EPISODE_NO_CHANGE && verdict.episode_kind == kind;
        if (is_reported || was_open[kind] != episodes[kind].open)
            queue_episode(work, &episodes[kind], &verdict);
    }
    return verdict;
}

void rate_alerts_close(struct transaction *work, enum closure closure)
{
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        struct episode episode = store_episode_of(work->store, kind);
        if (!episode.open)
            continue;
        episode.open = false;
        store_put_episode(work->store, &episode);
        queue_message(work, message_episode_closed(&work->sender, &episode, closure));
    }
}
