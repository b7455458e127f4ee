#include "report/diary.h"

static struct diary_entry of_verdict(const struct verdict *verdict, int64_t time_s)
{
    struct diary_entry entry = {TONE_ALERT, wording_moment(time_s), "Alert"};
    if (verdict->event == EPISODE_ESCALATED)
        entry.title = "Worse";
    if (verdict->event == EPISODE_RESOLVED) {
        bool recovered = verdict->outcome == OUTCOME_RECOVERED;
        entry.tone = recovered ? TONE_GOOD : TONE_WARNING;
        entry.title = recovered ? "Back to usual" : "Closed without recovery";
    }
    WRITE(entry.text, "%s rate %.1f/min", words_for_slot(verdict->id.kind),
          to_tenths(verdict->rate_bpm));
    if (!isnan(verdict->baseline_bpm))
        WRITE(entry.text, " against the usual %.1f", to_tenths(verdict->baseline_bpm));
    return entry;
}

static struct diary_entry of_action(const struct action *action)
{
    static const char *const titles[] = {
        [ACTION_ACK] = "Acknowledged",
        [ACTION_REBASELINE] = "New baseline",
        [ACTION_NEW_PATIENT] = "New patient",
    };
    struct diary_entry entry = {TONE_UNKNOWN, wording_moment(action->time_s), titles[action->kind]};
    WRITE(entry.text, "%s%s%s%s", *action->by ? "by " : "", action->by,
          *action->by && *action->note ? ": " : "", action->note);
    return entry;
}

static void add(struct diary *diary, struct diary_entry entry)
{
    if (diary->count < DIARY_ENTRIES)
        diary->entries[diary->count++] = entry;
    else
        diary->left_out++;
}

struct diary diary_of(const struct report *report)
{
    const struct chronicle *shown = report->shown;
    struct diary diary = {0};
    size_t actions = shown->action_count;
    for (size_t i = shown->verdict_count; i-- > 0;) {
        const struct verdict *verdict = &shown->verdicts[i];
        if (verdict->event == EPISODE_NO_CHANGE)
            continue;
        int64_t time_s = slot_empty(report->slots, verdict->id).end_s;
        while (actions > 0 && shown->actions[actions - 1].time_s >= time_s)
            add(&diary, of_action(&shown->actions[--actions]));
        add(&diary, of_verdict(verdict, time_s));
    }
    while (actions > 0)
        add(&diary, of_action(&shown->actions[--actions]));
    return diary;
}
