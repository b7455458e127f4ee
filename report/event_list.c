#include "report/event_list.h"

#include "trend/oximetry_words.h"

static struct event_entry of_verdict(const struct verdict *verdict, int64_t time_s)
{
    struct event_entry entry = {TONE_ALERT, words_for_moment(time_s), "Alert"};
    if (verdict->episode_kind == EPISODE_LOW)
        entry.title = "Too low";
    if (verdict->event == EPISODE_ESCALATED)
        entry.title = "Worse";
    if (verdict->event == EPISODE_RESOLVED) {
        bool recovered = verdict->outcome == OUTCOME_RECOVERED;
        entry.tone = recovered ? TONE_GOOD : TONE_WARNING;
        entry.title = recovered ? "Back to usual" : "Closed without recovery";
    }
    if (verdict->rule == RULE_COMBINED) {
        WRITE(entry.text, "%s %s", words_for_slot(verdict->id.kind),
              words_for_vitals_and_rate(verdict).text);
        return entry;
    }
    /* What the hours raised came at some time in the slot, which may not have ended yet. */
    bool is_by_hours = !isnan(verdict->outside_bpm);
    if (is_by_hours)
        entry.when = words_for_day(verdict->id.day);
    WRITE(entry.text, "%s %s %.1f/min", words_for_slot(verdict->id.kind),
          is_by_hours ? "hours at" : "rate",
          to_tenths(is_by_hours ? verdict->outside_bpm : verdict->rate_bpm));
    if (!isnan(verdict->baseline_bpm))
        WRITE(entry.text, " against %s %.1f", words_for_baseline(verdict),
              to_tenths(verdict->baseline_bpm));
    return entry;
}

static struct event_entry of_action(const struct action *action)
{
    static const char *const titles[] = {
        [ACTION_ACK] = "Acknowledged",
        [ACTION_REBASELINE] = "New baseline",
        [ACTION_NEW_PATIENT] = "New patient",
        [ACTION_LIMITS] = "Limits set",
        [ACTION_PRESCRIPTION] = "Prescription set",
        [ACTION_HANDOVER] = "Earlier record received",
    };
    struct event_entry entry = {TONE_UNKNOWN, words_for_moment(action->time_s),
                                titles[action->kind]};
    WRITE(entry.text, "%s%s%s%s", *action->by ? "by " : "", action->by,
          *action->by && *action->note ? ": " : "", action->note);
    return entry;
}

static void add(struct event_list *events, struct event_entry entry)
{
    if (events->count < EVENT_LIST_ENTRIES)
        events->entries[events->count++] = entry;
    else
        events->left_out++;
}

struct event_list event_list_of(const struct report *report)
{
    const struct timeline *shown = report->shown;
    struct event_list events = {0};
    size_t actions = shown->action_count;
    for (size_t i = shown->verdict_count; i-- > 0;) {
        const struct verdict *verdict = &shown->verdicts[i];
        if (verdict->event == EPISODE_NO_CHANGE)
            continue;
        int64_t time_s = slot_empty(report->slots, verdict->id).end_s;
        while (actions > 0 && shown->actions[actions - 1].time_s >= time_s)
            add(&events, of_action(&shown->actions[--actions]));
        add(&events, of_verdict(verdict, time_s));
    }
    while (actions > 0)
        add(&events, of_action(&shown->actions[--actions]));
    return events;
}
