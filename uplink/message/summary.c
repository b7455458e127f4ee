/* The summary after each slot: the routine figures, and the proof that the gateway is alive. */
#include "base/civil.h"
#include "trend/limits.h"
#include "trend/oximetry_words.h"
#include "uplink/message/evidence.h"
#include "uplink/message/hours.h"
#include "uplink/message/news.h"
#include "uplink/message/signals.h"
#include "uplink/message/status.h"

static const char *why_no_rate(const struct slot *slot)
{
    static const char *const reasons[THERAPY_STATES] = {
        [THERAPY_OFF] = "the machine was off",
        [THERAPY_IDLE] = "nobody was connected",
        [THERAPY_IN_USE] = "the breathing was too unclear to count",
        [THERAPY_UNUSABLE] = "the signal was unusable",
    };
    int longest = 0;
    for (int state = 1; state < THERAPY_STATES; state++)
        if (slot->state_s[state] > slot->state_s[longest])
            longest = state;
    return slot_unobserved_s(slot) >= slot->state_s[longest] ? "nothing was measured"
                                                             : reasons[longest];
}

/* An hour is worth a sentence if it was beyond a limit, or far above the slot's usual range. */
static void say_hours(struct heading *heading, const struct span_hours *hours,
                      const struct verdict *verdict)
{
    if (limits_passed(&verdict->limits, EPISODE_HIGH, hours->highest_bpm) ||
        hours->highest_bpm >= HOURS_FAST_RATIO * verdict->baseline_bpm)
        SAY(heading, " Its highest hour was %.1f/min.", to_tenths(hours->highest_bpm));
    if (limits_passed(&verdict->limits, EPISODE_LOW, hours->lowest_bpm))
        SAY(heading, " Its lowest hour was %.1f/min.", to_tenths(hours->lowest_bpm));
}

static void say_summary(struct heading *heading, const struct slot_summary *summary)
{
    const struct slot *slot = summary->slot;
    const char *part = words_for_slot(slot->id.kind);
    struct words day = words_for_day(slot->id.day);
    if (isnan(slot->rate_bpm)) {
        SAY(heading, "No %s breathing rate on %s: most of the time %s", part, day.text,
            why_no_rate(slot));
    } else {
        SAY(heading, "%s breathing rate on %s was %.1f/min", part, day.text,
            to_tenths(slot->rate_bpm));
        if (!isnan(summary->verdict->baseline_bpm))
            SAY(heading, " against %s %.1f/min", words_for_baseline(summary->verdict),
                to_tenths(summary->verdict->baseline_bpm));
    }
    SAY(heading, ".");
    if (summary->hours)
        say_hours(heading, summary->hours, summary->verdict);
    struct oximetry_words oximetry = words_for_oximetry(slot);
    if (*oximetry.text)
        SAY(heading, " The oximeter gave %s.", oximetry.text);
    if (summary->status)
        SAY(heading, " Overall: %s.%s", words_in_sentence(summary->status->headline).text,
            summary->status->also_open);
}

static json_t *use_json(const struct sender *sender, const struct slot_summary *summary)
{
    const struct slot *slot = summary->slot;
    json_t *by_state = json_object();
    for (int state = 0; state < THERAPY_STATES; state++)
        json_put(by_state, therapy_state_names[state],
                 json_measure(slot->state_s[state] / HOUR_S, 2));
    json_put(by_state, "unobserved", json_measure(slot_unobserved_s(slot) / HOUR_S, 2));

    double use_h = use_slot_hours(summary->counted ? summary->counted : slot);
    return json_pack("{so so so so}", "use_h", json_measure(use_h, 2), "prescribed_h",
                     json_prescription(sender), "state_h", by_state, "in_use_s",
                     json_measure(slot->state_s[THERAPY_IN_USE], 0));
}

/* "open_notices" has everything. The other two fields are older, and list a part of it. */
static void put_what_is_open(json_t *data, const struct slot_summary *summary)
{
    json_t *all = json_array(), *faults = json_array();
    const char *episode_id = NULL;
    for (enum notice_kind kind = 0; summary->notices && kind < NOTICE_KINDS; kind++) {
        const struct notice *notice = &summary->notices->of[kind];
        if (!notice->open)
            continue;
        json_array_append_new(all, notice_json(notice));
        if (kind == notice_of_episode(summary->episode->kind))
            episode_id = notice->id;
        if (notice_is_fault(kind)) {
            json_auto_t *facts = fault_facts_json(kind, notice->sentence);
            json_array_append_new(faults, notice_subject_json(notice, facts));
        }
    }
    json_put(data, "open_episode",
             summary->episode->open ? evidence_episode_json(summary->episode, episode_id)
                                    : json_null());
    json_put(data, "open_faults", faults);
    json_put(data, "open_notices", all);
}

json_t *message_slot_summary(const struct sender *sender, const struct slot_summary *summary)
{
    const struct slot *slot = summary->slot;
    struct heading heading = {
        .type = "slot_summary",
        .topic = TOPIC_SUMMARY,
        .id = uuid_named("%s/summary/%lld", sender->id_seed, (long long)slot_number(slot->id)),
    };
    say_summary(&heading, summary);

    json_t *data = json_object();
    json_put(data, "next_due", json_time(summary->next_due_s));
    json_put(data, "slot", evidence_slot_json(slot, summary->verdict));
    json_put(data, "verdict", evidence_verdict_json(summary->verdict));
    json_put(data, "hours", hours_json(summary->hours));
    json_put(data, "use", use_json(sender, summary));
    json_put(data, "signals", message_signals(slot));
    message_add_released_signals(data);
    put_what_is_open(data, summary);
    json_t *message = envelope_wrap(sender, &heading, data);
    if (summary->status)
        json_put(message, "status", message_status_json(summary->status));
    return message;
}
