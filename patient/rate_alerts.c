#include "patient/rate_alerts.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "patient/combined_rule.h"
#include "patient/fast_usual.h"
#include "patient/notices.h"
#include "storage/findings.h"
#include "storage/notices.h"
#include "uplink/message/news.h"

/* Damage can take an episode's row and leave its notice. The alert then goes on from that. */
struct episode rate_alerts_episode(const struct transaction *work, enum episode_kind kind)
{
    struct episode episode = store_episode_of(work->store, kind);
    struct notice notice = store_notice(work->store, notice_of_episode(kind));
    if (episode.open || !notice.open)
        return episode;
    return (struct episode){.open = true,
                            .kind = kind,
                            .opened = slot_at(work->settings->slots, notice.told_s),
                            .since_day = notice.since_day,
                            .level = notice.level,
                            .reported_day = civil_local_day(notice.told_s, NULL)};
}

struct news rate_alerts_news(const struct transaction *work, const struct episode *episode,
                             const struct verdict *verdict, const char *sentence)
{
    CLEANUP(timeline_finish)
    struct timeline days =
        store_timeline(work->store, verdict->id.day - MESSAGE_EVIDENCE_DAYS + 1, verdict->id.day);
    struct evidence evidence = {days.slots, days.slot_count, days.verdicts, days.verdict_count};
    return sentence ? news_of_raised_episode(&work->sender, episode, verdict, &evidence, sentence)
                    : news_of_episode(&work->sender, episode, verdict, &evidence);
}

struct trend *rate_alerts_load(const struct transaction *work, struct slot_id before)
{
    struct trend *trend = memory_new(1, sizeof *trend);
    trend_init(trend, work->settings->trend);
    trend->settings.limits = store_limits(work->store, trend->settings.limits);
    trend->accepted = work->record.accepted;
    trend->accepts_fast_usual = fast_usual_is_accepted(work);
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        trend->episodes[kind] = rate_alerts_episode(work, kind);

    size_t count;
    AUTO(free)
    struct verdict *verdicts =
        store_verdicts(work->store, before.day - TREND_HISTORY_DAYS, before.day, &count);
    struct slot_id rebaselined = slot_at(work->settings->slots, work->record.baseline_from_s);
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

/* The stored verdict keeps the event of a finding from outside, made earlier in its slot. */
static void store_verdict(struct transaction *work, struct verdict verdict)
{
    size_t count;
    AUTO(free)
    struct verdict *stored = store_verdicts(work->store, verdict.id.day, verdict.id.day, &count);
    for (size_t i = 0; i < count; i++)
        if (stored[i].id.kind == verdict.id.kind)
            verdict_take_event(&verdict, &stored[i]);
    store_put_verdict(work->store, &verdict);
}

struct verdict rate_alerts_evaluate(struct transaction *work, const struct slot *slot)
{
    AUTO(free) struct trend *trend = rate_alerts_load(work, slot->id);
    struct episode *episodes = trend->episodes;
    const bool was_open[EPISODE_KINDS] = {episodes[EPISODE_HIGH].open, episodes[EPISODE_LOW].open};
    struct verdict verdict = combined_rule_evaluate(work, trend, slot);
    hours_withhold_stable(&verdict, &work->patient->rate_trace, slot->end_s);
    store_verdict(work, verdict);
    struct news news[EPISODE_KINDS];
    size_t count = 0;
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        if (!was_open[kind] && !episodes[kind].open)
            continue;
        store_put_episode(work->store, &episodes[kind]);
        bool is_reported = verdict.event != EPISODE_NO_CHANGE && verdict.episode_kind == kind;
        bool is_known = store_notice(work->store, notice_of_episode(kind)).open;
        if (is_reported || !episodes[kind].open || (!is_known && !verdict.event))
            news[count++] = rate_alerts_news(work, &episodes[kind], &verdict, NULL);
    }
    notices_tell_all(work, news, count);
    return verdict;
}

enum episode_event rate_alerts_raise(struct transaction *work,
                                     const struct outside_finding *finding, const char *sentence,
                                     json_t *data)
{
    AUTO(free) struct trend *trend = rate_alerts_load(work, finding->id);
    struct verdict verdict = trend_raise(trend, finding);
    const struct episode *episode = &trend->episodes[finding->kind];
    store_put_episode(work->store, episode);
    if (verdict.event == EPISODE_NO_CHANGE)
        return verdict.event;
    struct verdict so_far = verdict_unjudged(finding->id, NAN);
    verdict_take_event(&so_far, &verdict);
    store_verdict(work, so_far);
    struct news news = rate_alerts_news(work, episode, &verdict, sentence);
    if (data)
        json_object_update(news.data, data);
    notices_tell(work, &news);
    return verdict.event;
}

struct accepted_rate rate_alerts_accepted(const struct transaction *work)
{
    struct latest_use use =
        hours_latest_use(&work->patient->rate_trace, 3 * HOUR_S, work->sender.now_s - DAY_S);
    if (use.rated_s < HOUR_S / 2.0)
        return (struct accepted_rate){NAN};
    int64_t middle_s = use.steps[use.count / 2].start_s;
    return (struct accepted_rate){trace_median(use.steps, use.count),
                                  slot_at(work->settings->slots, middle_s).kind};
}

void rate_alerts_close_kind(struct transaction *work, enum episode_kind kind, enum closure closure)
{
    struct episode episode = rate_alerts_episode(work, kind);
    struct notice notice = store_notice(work->store, notice_of_episode(kind));
    if (!episode.open)
        return;
    episode.open = false;
    store_put_episode(work->store, &episode);
    if (notice.open) {
        struct news news = news_of_closed_episode(&notice, &episode, closure);
        notices_tell(work, &news);
    }
}

void rate_alerts_close(struct transaction *work, enum closure closure)
{
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        rate_alerts_close_kind(work, kind, closure);
}
