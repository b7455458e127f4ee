#include "patient/handover.h"

#include <math.h>
#include <string.h>

#include "patient/no_breathing.h"
#include "patient/notices.h"
#include "patient/queue.h"
#include "patient/rate_alerts.h"
#include "patient/rejudge.h"
#include "storage/findings.h"
#include "storage/given.h"
#include "storage/notices.h"
#include "uplink/message/news.h"

static int64_t open_slot_number(const struct transaction *work)
{
    const struct slot *open = &work->patient->open.slot;
    return slot_number(open->end_s ? open->id : slot_at(work->settings->slots, work->sender.now_s));
}

struct holdings handover_holdings(const struct transaction *work)
{
    int64_t end = open_slot_number(work);
    struct holdings holdings = {.baseline_from_s = work->record.baseline_from_s,
                                .first_slot = end - HANDOVER_MAX_SLOTS};
    store_given_record(work->store, holdings.record, sizeof holdings.record);
    holdings.usual_break_h = no_breathing_habit(work->store, &work->patient->presence).usual_h;
    memset(holdings.slots, KNOWS_NOTHING, HANDOVER_MAX_SLOTS);
    size_t count;
    AUTO(free)
    struct slot *slots = store_slots(work->store, slot_numbered(holdings.first_slot).day,
                                     slot_numbered(end).day, &count);
    for (size_t i = 0; i < count; i++) {
        int64_t place = slot_number(slots[i].id) - holdings.first_slot;
        if (place >= 0 && place < HANDOVER_MAX_SLOTS)
            holdings.slots[place] = (char)slot_knowledge_of(&slots[i]);
    }
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        holdings.alerts[kind] = store_notice(work->store, notice_of_episode(kind));
    return holdings;
}

/* An alert that the receiver does not list was another patient's, or ended with a new baseline. */
static void close_alerts_not_listed(struct transaction *work, const struct handover *handover,
                                    bool is_withdrawal)
{
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        struct notice own = store_notice(work->store, notice_of_episode(kind));
        if (!own.open || strcmp(own.id, handover->alerts[kind].id) == 0)
            continue;
        if (is_withdrawal)
            rate_alerts_close_kind(work, kind, CLOSURE_WITHDRAWN);
        else if (own.told_s < work->record.baseline_from_s)
            rate_alerts_close_kind(work, kind, CLOSURE_REBASELINE);
    }
}

/* An alert keeps its id and its level, so that its next news is about what the nurse has. */
static void take_alerts(struct transaction *work, const struct handover *handover)
{
    bool is_lamp_out = work->record.acknowledged_s || !notices_light_lamp(work->patient);
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        const struct notice *given = &handover->alerts[kind];
        struct notice own = store_notice(work->store, given->kind);
        if (!handover_adds_alert(given, &own))
            continue;
        store_put_notice(work->store, given);
        is_lamp_out &= handover->is_acknowledged;
        work->record.acknowledged_s = is_lamp_out ? work->sender.now_s : 0;
    }
}

static void note_seen(struct episode *episode, struct slot_id id)
{
    episode->seen = id;
    episode->seen_bpm = episode->day_before_bpm = NAN;
}

/*
 * An alert that the slots do not explain came from another rule. Such a rule may have held in every
 * given slot without telling again, so the alert ends only on later days.
 */
static void fit_episodes_to_alerts(struct transaction *work)
{
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        struct notice notice = store_notice(work->store, notice_of_episode(kind));
        if (!notice.open)
            continue;
        struct episode episode = rate_alerts_episode(work, kind);
        episode.level = notice.level;
        if (!store_episode_of(work->store, kind).open)
            note_seen(&episode, episode.opened);
        int64_t seen = slot_number(episode.seen), last_given = store_last_given_rate(work->store);
        if (seen > 0 && seen < last_given)
            note_seen(&episode, slot_numbered(last_given));
        store_put_episode(work->store, &episode);
    }
}

/*
 * The combined rule reads its part in an episode from the verdicts. One that was outside the
 * episode, or that ended it by the rate alone, would let the alert end with SpO2 still low.
 */
static void fit_verdicts_to_alert(struct transaction *work, const struct notice *given)
{
    /* What a slot shows is told in the next. */
    int64_t shown = slot_number(slot_at(work->settings->slots, given->told_s)) - 1;
    if (given->open && store_has_signal(work->store, SIGNAL_SPO2, given->since_day - 1))
        store_continue_episode(work->store, given->since_day, shown);
}

/* Returns the number of the first slot that gained a rate, or INT64_MAX. */
static int64_t take_slots(struct transaction *work, const struct handover *handover)
{
    int64_t first = INT64_MAX, end = open_slot_number(work);
    for (size_t i = 0; i < handover->slot_count; i++) {
        const struct slot *slot = &handover->slots[i].slot;
        int64_t number = slot_number(slot->id);
        if (number >= end || number < end - 2 * (int64_t)HANDOVER_MAX_SLOTS ||
            !store_fill_slot(work->store, slot))
            continue;
        struct verdict verdict = verdict_unjudged(slot->id, slot->rate_bpm);
        verdict.in_episode = handover->slots[i].in_episode;
        store_put_verdict(work->store, &verdict);
        first = number < first ? number : first;
    }
    return first;
}

/* The list of what is open shows the receivers that the alerts go on. */
static void tell(struct transaction *work, const struct action *action)
{
    store_put_action(work->store, action);
    json_t *message = message_action(&work->sender, action, work->record.sequence);
    json_t *open = json_array();
    struct notices notices = store_notices(work->store);
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++)
        if (notices.of[kind].open)
            json_array_append_new(open, notice_json(&notices.of[kind]));
    json_put(json_object_get(message, "data"), "open_notices", open);
    queue_message(work, message);
}

void handover_write(struct transaction *work, const struct handover *handover,
                    const struct action *action)
{
    char record[HANDOVER_RECORD_SIZE];
    store_given_record(work->store, record, sizeof record);
    bool is_withdrawal = *record && strcmp(record, handover->record) != 0;
    int64_t first_withdrawn = INT64_MAX;
    if (is_withdrawal) {
        first_withdrawn = store_withdraw_given(work->store);
        work->record.baseline_from_s = store_own_rebaseline_s(work->store);
    }
    store_put_given_record(work->store, handover->record, handover->usual_break_h);
    if (handover->baseline_from_s > work->record.baseline_from_s &&
        handover->baseline_from_s <= work->sender.now_s)
        work->record.baseline_from_s = handover->baseline_from_s;

    int64_t first_given = take_slots(work, handover);
    close_alerts_not_listed(work, handover, is_withdrawal);
    take_alerts(work, handover);
    int64_t first = first_given < first_withdrawn ? first_given : first_withdrawn;
    if (first < INT64_MAX)
        rejudge_from(work, slot_numbered(first), handover->alerts);
    fit_episodes_to_alerts(work);
    fit_verdicts_to_alert(work, &handover->alerts[EPISODE_HIGH]);
    tell(work, action);
}
