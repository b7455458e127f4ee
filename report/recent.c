#include "report/recent.h"

#include <math.h>

#include "base/civil.h"

enum {
    /* The daemon's grace for late samples, its spread of send times, and a retry or two. */
    DUE_AFTER_S = HOUR_S,
    /* As for the rules, an older rate says nothing of today. */
    RECENT_SLOTS = 3 * SLOT_KINDS,
};

int64_t report_next_due_s(const struct slot_settings *slots, struct slot_id last)
{
    return slot_empty(slots, slot_next(last)).end_s + DUE_AFTER_S;
}

static void find_use(struct recent *recent, const struct timeline *latest)
{
    struct slot_id newest = recent->newest->id;
    int32_t last_whole_day = newest.day - (newest.kind != SLOT_EVENING);
    double total_h = 0;
    for (size_t next = 0; next < latest->slot_count;) {
        struct use_day day = use_next_day(latest->slots, latest->slot_count, &next);
        int32_t age_days = last_whole_day - day.day;
        if (age_days >= 0 && age_days < RECENT_USE_DAYS && !isnan(use_hours(&day))) {
            total_h += day.used_h;
            recent->use_days++;
        }
    }
    recent->use_h = recent->use_days ? total_h / recent->use_days : NAN;
}

static void note_rate(struct recent *recent, const struct verdict *verdict, bool is_void)
{
    int64_t age = slot_number(recent->newest->id) - slot_number(verdict->id);
    struct recent_slot *slot = &recent->slots[verdict->id.kind];
    slot->verdict = verdict;
    /* Reassurance goes out of date sooner than a warning. */
    slot->is_current =
        !is_void && age < (verdict->state == VERDICT_STABLE ? SLOT_KINDS : RECENT_SLOTS);
    slot->measured_days += age < RECENT_DAYS * SLOT_KINDS;
    if (recent->newest->id.day - verdict->id.day < RECENT_DAYS)
        recent->measured_days += !recent->last_rate || recent->last_rate->id.day != verdict->id.day;
    recent->last_rate = verdict;
}

struct recent recent_of(const struct report *report)
{
    const struct timeline *latest = report->latest;
    struct recent recent = {.use_h = NAN, .is_stale = report->is_stopped};
    if (latest->slot_count == 0)
        return recent;
    recent.newest = &latest->slots[latest->slot_count - 1];
    recent.is_stale |= report->now_s > report_next_due_s(report->slots, recent.newest->id) ||
                       report->now_s < recent.newest->end_s - DUE_AFTER_S;

    int64_t last_void = slot_number(slot_at(report->slots, report->baseline_from_s));
    recent.is_rebaselined = slot_number(recent.newest->id) <= last_void;
    for (size_t i = 0; i < latest->verdict_count; i++) {
        const struct verdict *verdict = &latest->verdicts[i];
        bool is_void = slot_number(verdict->id) <= last_void;
        if (!isnan(verdict->rate_bpm))
            note_rate(&recent, verdict, is_void);
        if (verdict->event != EPISODE_NO_CHANGE && !is_void)
            recent.last_event = verdict;
        if (verdict->rule != RULE_NONE)
            recent.last_rule = verdict;
    }
    find_use(&recent, latest);
    return recent;
}
