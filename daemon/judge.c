#include "daemon/judge.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "daemon/attach.h"
#include "daemon/daemon.h"
#include "daemon/post.h"
#include "report/report.h"
#include "storage/findings.h"
#include "storage/forget.h"
#include "trend/trend.h"

struct closing {
    const struct slot *tally;
    const struct open_slot *next;
    struct slot *slot; /* these three are results */
    struct verdict *verdict;
    int *dropped;
};

static struct slot measure(struct job *job, const struct slot *tally)
{
    const struct slot_settings *settings = &job->daemon->config.slots;
    size_t count;
    AUTO(free)
    struct stored_phase *phases = store_phases(job->store, tally->start_s, tally->end_s, &count);
    AUTO(free) double *rates_bpm = memory_new(count, sizeof *rates_bpm);
    AUTO(free) double *heart_rates_bpm = memory_new(count, sizeof *heart_rates_bpm);
    size_t rates = 0;
    size_t heart_rates = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(phases[i].rate_bpm))
            rates_bpm[rates++] = phases[i].rate_bpm;
        if (!isnan(phases[i].heart_rate_bpm))
            heart_rates_bpm[heart_rates++] = phases[i].heart_rate_bpm;
    }
    struct slot slot = *tally;
    slot.phases = (int)rates;
    slot.rate_bpm = slot_rate(settings, rates_bpm, rates);
    slot.heart_rate_bpm = slot_rate(settings, heart_rates_bpm, heart_rates);
    return slot;
}

/* The last slot that a rebaseline has put out of the reckoning. */
static struct slot_id last_before_baseline(const struct job *job)
{
    return slot_at(&job->daemon->config.slots, job->patient.baseline_from_s);
}

static struct verdict judge_rate(struct job *job, const struct slot *slot, struct episode *episode)
{
    size_t count;
    AUTO(free)
    struct verdict *earlier =
        store_verdicts(job->store, slot->id.day - TREND_HISTORY_DAYS, slot->id.day, &count);
    AUTO(free) struct trend *trend = memory_new(1, sizeof *trend);
    trend_init(trend, &job->daemon->config.trend);
    int64_t after = slot_number(last_before_baseline(job));
    for (size_t i = 0; i < count; i++)
        if (slot_number(earlier[i].id) > after &&
            slot_number(earlier[i].id) < slot_number(slot->id))
            trend_recall(trend, &earlier[i]);
    trend->episode = store_episode(job->store);

    struct verdict verdict = trend_evaluate(trend, slot->id, slot->rate_bpm);
    *episode = trend->episode;
    store_put_verdict(job->store, &verdict);
    if (episode->open || verdict.event != EPISODE_NO_CHANGE)
        store_put_episode(job->store, episode);
    return verdict;
}

static struct timeline recent(struct job *job, int32_t day)
{
    return store_timeline(job->store, day - MESSAGE_EVIDENCE_DAYS + 1, day);
}

static struct evidence evidence_of(const struct timeline *days)
{
    return (struct evidence){days->slots, days->slot_count, days->verdicts, days->verdict_count};
}

static void post_episode(struct job *job, const struct episode *episode,
                         const struct verdict *verdict)
{
    CLEANUP(timeline_finish) struct timeline days = recent(job, verdict->id.day);
    struct evidence evidence = evidence_of(&days);
    json_t *message = message_episode(&job->sender, episode, verdict, &evidence);
    attach_report(job, message, verdict->id.day);
    (verdict->event == EPISODE_RESOLVED ? post : post_alarm)(job, message);
}

static size_t load_use_days(struct job *job, int32_t today, struct use_day days[USE_HISTORY_DAYS])
{
    int32_t first = (int32_t)fmax(today - USE_HISTORY_DAYS + 1, last_before_baseline(job).day + 1);
    size_t slot_count;
    AUTO(free) struct slot *slots = store_slots(job->store, first, today, &slot_count);
    size_t count = 0;
    for (size_t next = 0; next < slot_count;)
        days[count++] = use_next_day(slots, slot_count, &next);
    return count;
}

static void judge_use(struct job *job, int32_t today)
{
    struct use_day use[USE_HISTORY_DAYS];
    size_t count = load_use_days(job, today, use);
    if (count == 0)
        return;
    struct use_spell spell = store_use_spell(job->store);
    struct use_verdict verdict = use_evaluate(&job->daemon->config.use, use, count, &spell);
    if (verdict.event == EPISODE_NO_CHANGE)
        return;
    store_put_use_spell(job->store, &spell);
    CLEANUP(timeline_finish) struct timeline days = recent(job, today);
    struct evidence evidence = evidence_of(&days);
    json_t *message = message_use(&job->sender, &spell, &verdict, today, &evidence);
    attach_report(job, message, today);
    post(job, message);
}

static void post_summary(struct job *job, const struct closing *closing,
                         const struct episode *episode)
{
    size_t count;
    AUTO(free) struct open_fault *open = store_faults(job->store, &count);
    AUTO(free) struct technical_alert *faults = memory_new(count, sizeof *faults);
    for (size_t i = 0; i < count; i++)
        faults[i] = fault_as_alert(&open[i]);
    int64_t next_due_s = report_next_due_s(&job->daemon->config.slots, closing->slot->id);
    struct slot_summary summary = {closing->slot, closing->verdict, episode, faults,
                                   count,         next_due_s};
    post_spread(job, message_slot_summary(&job->sender, &summary));
}

static void close_job(struct job *job, const void *context)
{
    const struct closing *closing = context;
    const struct storage_settings *keep = &job->daemon->config.storage;
    struct episode episode;
    *closing->slot = measure(job, closing->tally);
    store_put_slot(job->store, closing->slot);
    store_put_open_slot(job->store, closing->next);
    *closing->verdict = judge_rate(job, closing->slot, &episode);
    if (closing->verdict->event != EPISODE_NO_CHANGE)
        post_episode(job, &episode, closing->verdict);
    post_summary(job, closing, &episode);
    if (closing->slot->id.kind == SLOT_EVENING) {
        judge_use(job, closing->slot->id.day);
        *closing->dropped = store_prune(job->store, keep->keep_phases_days, keep->keep_history_days,
                                        keep->keep_unsent_days);
    }
}

static void log_slot(const struct slot *slot, const struct verdict *verdict)
{
    char rate[16] = "";
    if (!isnan(slot->rate_bpm))
        snprintf(rate, sizeof rate, "%.1f", slot->rate_bpm);
    struct civil_text date = civil_date_text(slot->id.day);
    const char *state = verdict_state_names[verdict->state];
    journal_log(EVENT_SLOT_CLOSED,
                FIELDS({"DATE", date.text}, {"SLOT", slot_names[slot->id.kind]}, {"RATE_BPM", rate},
                       {"STATE", state}),
                "%s %s: %s%s from %d phases, %.1f h of use; %s.", date.text,
                slot_names[slot->id.kind], rate, rate[0] ? "/min" : "no rate", slot->phases,
                slot->state_s[THERAPY_IN_USE] / HOUR_S, state);
}

void judge_slot(struct daemon *daemon, const struct slot *tally, const struct open_slot *next)
{
    struct slot slot = *tally;
    struct verdict verdict = {0};
    int dropped = 0;
    archive_write(daemon, close_job, &(struct closing){tally, next, &slot, &verdict, &dropped});
    log_slot(&slot, &verdict);
    if (dropped > 0)
        journal_log(EVENT_DATA_DROPPED, NULL,
                    "%d routine messages went undelivered for %d days, and are dropped. What they "
                    "said is still in breathctl export.",
                    dropped, daemon->config.storage.keep_unsent_days);
}
