#include "trend/recent.h"

#include <math.h>

#include "base/civil.h"
#include "trend/limits.h"

enum {
    /* The daemon's grace for late samples, its spread of send times, and a retry or two. */
    DUE_AFTER_S = HOUR_S,
    /* A slot that has not been used for three days is no longer in use. */
    RECENT_SLOTS = 3 * SLOT_KINDS,
    /* A rate beyond a limit counts for as long as the default window. */
    BEYOND_LIMIT_SLOTS = 8 * SLOT_KINDS,
    /* This much use should give a rate. Less is the edge of a session in the slot next to it. */
    MIN_USE_S = 2 * HOUR_S,
};

int64_t recent_next_due_s(const struct slot_settings *slots, struct slot_id last,
                          const struct presence *presence)
{
    int64_t due_s = slot_empty(slots, slot_next(last)).end_s + DUE_AFTER_S;
    return presence->power_is_shared ? due_s + llround(presence->break_limit_h * HOUR_S) : due_s;
}

/*
 * The numbers are checked as well as the state: the limits may have been changed since, and a
 * verdict of format 1 can say "stable" of any rate that has not risen.
 */
static enum slot_finding finding_of(const struct verdict *verdict, const struct rate_limits *limits,
                                    int64_t age, bool is_before_rebaseline)
{
    double rate_bpm = verdict->rate_bpm;
    bool is_at_high_limit = limits_passed(limits, EPISODE_HIGH, rate_bpm);
    if (age >= BEYOND_LIMIT_SLOTS)
        return FOUND_UNUSED;
    if (limits_passed(limits, EPISODE_LOW, rate_bpm))
        return FOUND_LOW;
    if (age >= RECENT_SLOTS)
        return is_at_high_limit ? FOUND_HIGH : FOUND_UNUSED;
    if (is_before_rebaseline && !is_at_high_limit)
        return FOUND_LEARNING;
    if (verdict->state == VERDICT_RAISED)
        return FOUND_RAISED;
    if (is_at_high_limit || rate_bpm >= verdict->threshold_bpm)
        return FOUND_HIGH;
    if (rate_bpm < verdict_floor_bpm(verdict))
        return FOUND_BELOW;
    /* What else put a usual rate in doubt is judged as it stands now. */
    bool was_in_doubt =
        verdict->state == VERDICT_UNCONFIRMED || verdict->state == VERDICT_BELOW_USUAL;
    if (verdict->state == VERDICT_STABLE ||
        (was_in_doubt && !limits_either_passed(&verdict->limits, rate_bpm)))
        return FOUND_USUAL;
    return verdict->state == VERDICT_LEARNING ? FOUND_LEARNING : FOUND_TOO_FEW;
}

static int64_t age_of(const struct recent *recent, struct slot_id id)
{
    return slot_number(recent->newest->id) - slot_number(id);
}

static void note_rate(struct recent *recent, const struct verdict *verdict,
                      enum slot_finding finding)
{
    int64_t age = age_of(recent, verdict->id);
    struct recent_slot *slot = &recent->slots[verdict->id.kind];
    slot->verdict = verdict;
    slot->finding = finding;
    slot->measured_days += age < RECENT_DAYS * SLOT_KINDS;
    if (recent->newest->id.day - verdict->id.day < RECENT_DAYS)
        recent->measured_days += !recent->last_rate || recent->last_rate->id.day != verdict->id.day;
    recent->last_rate = verdict;
}

/* Use without a rate takes the place of a good finding from an earlier day, but not of a bad one.
 */
static void note_use(struct recent *recent, const struct slot *used)
{
    struct recent_slot *slot = &recent->slots[used->id.kind];
    if (age_of(recent, used->id) < RECENT_SLOTS &&
        used->state_s[THERAPY_IN_USE] + used->state_s[THERAPY_UNUSABLE] >= MIN_USE_S &&
        (slot->finding == FOUND_UNUSED ||
         (slot->finding == FOUND_USUAL && slot->verdict->id.day < used->id.day)))
        slot->finding = FOUND_NO_RATE;
}

struct recent recent_of(const struct status_input *input)
{
    const struct timeline *latest = input->latest;
    struct recent recent = {.is_stale = input->is_out_of_date};
    if (latest->slot_count == 0)
        return recent;
    recent.newest = &latest->slots[latest->slot_count - 1];
    recent.is_stale |=
        input->now_s > recent_next_due_s(input->slots, recent.newest->id, &latest->presence) ||
        input->now_s < recent.newest->end_s - DUE_AFTER_S;

    int64_t rebaselined = slot_number(slot_at(input->slots, input->baseline_from_s));
    recent.is_rebaselined = slot_number(recent.newest->id) <= rebaselined;
    for (size_t i = 0; i < latest->verdict_count; i++) {
        const struct verdict *verdict = &latest->verdicts[i];
        if (!isnan(verdict->rate_bpm))
            note_rate(&recent, verdict,
                      finding_of(verdict, &input->limits, age_of(&recent, verdict->id),
                                 slot_number(verdict->id) <= rebaselined));
    }
    for (size_t i = 0; i < latest->slot_count; i++)
        note_use(&recent, &latest->slots[i]);
    recent.has_fresh_rate =
        recent.last_rate && age_of(&recent, recent.last_rate->id) < SLOT_KINDS &&
        slot_empty(input->slots, recent.last_rate->id).end_s > latest->presence.notice_ended_s;
    return recent;
}
