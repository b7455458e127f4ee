#include "patient/rejudge.h"

#include <math.h>

#include "base/civil.h"
#include "patient/fast_usual.h"
#include "patient/notices.h"
#include "patient/rate_alerts.h"
#include "storage/findings.h"
#include "storage/given.h"
#include "storage/notices.h"
#include "uplink/message/news.h"

enum {
    STALE_S = 3 * DAY_S /* an episode whose rates all are older says nothing of the patient now */
};

/* What the second judgement came to. */
struct rejudgement {
    struct episode episodes[EPISODE_KINDS];
    struct verdict reports[EPISODE_KINDS];    /* the last that opened or escalated each */
    int64_t reported_s[EPISODE_KINDS];        /* the earliest that it can have been told */
    struct verdict recoveries[EPISODE_KINDS]; /* the last that resolved each */
    int64_t recovered_s[EPISODE_KINDS];
    int64_t last_rate_s;
};

/* An episode's state is stored only as it is now, so one that was under way is followed anew. */
static struct slot_id before_episode(const struct timeline *days, struct slot_id first)
{
    for (size_t i = days->verdict_count; i-- > 0;) {
        const struct verdict *verdict = &days->verdicts[i];
        if (slot_number(verdict->id) >= slot_number(first))
            continue;
        if (!verdict->in_episode)
            break;
        first = verdict->id;
    }
    return first;
}

static struct trend *trend_before(const struct transaction *work, struct slot_id first)
{
    struct transaction then = *work;
    if (slot_number(slot_at(work->settings->slots, work->record.baseline_from_s)) >=
        slot_number(first))
        then.record.baseline_from_s = 0;
    struct trend *trend = rate_alerts_load(&then, first);
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        trend->episodes[kind] = (struct episode){0};
    return trend;
}

static void start_new_baseline(struct store *store, struct trend *trend, struct slot_id during)
{
    trend_rebaseline(trend, during);
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        if (trend->episodes[kind].open) {
            trend->episodes[kind].open = false;
            store_put_episode(store, &trend->episodes[kind]);
        }
    }
}

/* Rules on other things than a slot's rate may have opened an episode, and that stays on record. */
static void keep_what_was_told(struct verdict *verdict, const struct timeline *days)
{
    for (size_t i = 0; i < days->verdict_count; i++) {
        const struct verdict *earlier = &days->verdicts[i];
        if (slot_number(earlier->id) != slot_number(verdict->id))
            continue;
        verdict->in_episode |= earlier->in_episode;
        verdict->combined = earlier->combined;
        if (earlier->event != EPISODE_NO_CHANGE)
            *verdict = *earlier;
    }
}

static void note_report(struct rejudgement *result, const struct verdict *verdict, int64_t time_s)
{
    if (verdict->event != EPISODE_OPENED && verdict->event != EPISODE_ESCALATED)
        return;
    result->reports[verdict->episode_kind] = *verdict;
    result->reported_s[verdict->episode_kind] = time_s;
}

/* Without this, what the hours told at the time would be told again by the slots that follow. */
static struct verdict judge_hours(struct trend *trend, const struct slot *slot)
{
    struct hour_rule rule = hour_rule_of(trend, slot);
    struct outside_finding finding = hour_rule_judge_slot(&rule, slot);
    return finding.rule == RULE_NONE ? verdict_unjudged(slot->id, NAN)
                                     : trend_raise(trend, &finding);
}

static void judge_slot(struct store *store, struct trend *trend, const struct timeline *days,
                       const struct slot *slot, struct rejudgement *result)
{
    struct verdict by_hours = judge_hours(trend, slot);
    note_report(result, &by_hours, slot->start_s);
    struct verdict verdict = trend_evaluate_slot(trend, slot);
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        if (result->episodes[kind].open && !trend->episodes[kind].open)
            store_put_episode(store, &trend->episodes[kind]);
        result->episodes[kind] = trend->episodes[kind];
    }
    note_report(result, &verdict, slot->end_s);
    if (verdict.event == EPISODE_RESOLVED) {
        result->recoveries[verdict.episode_kind] = verdict;
        result->recovered_s[verdict.episode_kind] = slot->end_s;
    }
    verdict_take_event(&verdict, &by_hours);
    if (!isnan(slot->rate_bpm))
        result->last_rate_s = slot->end_s;
    keep_what_was_told(&verdict, days);
    store_put_verdict(store, &verdict);
}

static struct rejudgement judge_slots(struct transaction *work, const struct timeline *days,
                                      struct slot_id first)
{
    AUTO(free) struct trend *trend = trend_before(work, first);
    store_drop_episodes_from(work->store, slot_number(first));
    struct slot_id rebaselined = slot_at(work->settings->slots, work->record.baseline_from_s);
    bool is_rebaseline_ahead = slot_number(rebaselined) >= slot_number(first);
    struct rejudgement result = {0};
    for (const struct slot *slot = days->slots; slot < days->slots + days->slot_count; slot++) {
        if (is_rebaseline_ahead && slot_number(slot->id) >= slot_number(rebaselined)) {
            start_new_baseline(work->store, trend, rebaselined);
            is_rebaseline_ahead = false;
        }
        if (slot_number(slot->id) >= slot_number(first))
            judge_slot(work->store, trend, days, slot, &result);
    }
    if (is_rebaseline_ahead)
        start_new_baseline(work->store, trend, rebaselined);
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        result.episodes[kind] = trend->episodes[kind];
    return result;
}

/* `before` is the episode that was stored. */
static void settle(struct transaction *work, const struct rejudgement *result,
                   enum episode_kind kind, const struct episode *before)
{
    struct notice notice = store_notice(work->store, notice_of_episode(kind));
    struct episode episode = result->episodes[kind];
    if (!episode.open) {
        if (before->open)
            store_put_episode(work->store, before);
        return;
    }
    if (before->open && store_episode_of(work->store, kind).open) { /* it began before `first` */
        struct episode replaced = *before;
        replaced.open = false;
        store_put_episode(work->store, &replaced);
    }
    const struct verdict *report = &result->reports[kind];
    episode.open = notice.open || work->sender.now_s - result->last_rate_s < STALE_S;
    bool is_untold = episode.open && (!notice.open || (report->event == EPISODE_ESCALATED &&
                                                       result->reported_s[kind] > notice.told_s));
    episode.level = (notice.open ? notice.level : 0) + (is_untold || !episode.open);
    store_put_episode(work->store, &episode);
    if (!is_untold)
        return;
    struct news news = rate_alerts_news(work, &episode, report, NULL);
    news.stage = notice.open ? STAGE_ESCALATED : STAGE_OPENED;
    notices_tell(work, &news);
}

/* A backup can hold an alert from which the patient has since recovered. True if it was ended. */
static bool end_if_recovered(struct transaction *work, const struct rejudgement *result,
                             enum episode_kind kind)
{
    struct notice notice = store_notice(work->store, notice_of_episode(kind));
    struct episode episode = result->episodes[kind];
    if (!notice.open || episode.open || result->recovered_s[kind] <= notice.told_s)
        return false;
    episode.level = notice.level;
    struct news news = rate_alerts_news(work, &episode, &result->recoveries[kind], NULL);
    notices_tell(work, &news);
    return true;
}

void rejudge_from(struct transaction *work, struct slot_id first,
                  const struct notice still_open[EPISODE_KINDS])
{
    int32_t oldest_day, newest_day;
    store_slot_days(work->store, &oldest_day, &newest_day);
    CLEANUP(timeline_finish)
    struct timeline days = store_timeline(work->store, first.day - TREND_HISTORY_DAYS, newest_day);
    const struct episode before[EPISODE_KINDS] = {store_episode_of(work->store, EPISODE_HIGH),
                                                  store_episode_of(work->store, EPISODE_LOW)};
    struct rejudgement result = judge_slots(work, &days, before_episode(&days, first));
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        if (still_open[kind].open || !end_if_recovered(work, &result, kind))
            settle(work, &result, kind, &before[kind]);
    fast_usual_evaluate(work);
}
