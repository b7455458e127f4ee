/* The status is the first of the findings at the end of this file that holds. */
#include "trend/patient_status.h"

#include "base/memory.h"
#include "trend/hours.h"
#include "trend/limits.h"
#include "trend/oximetry_status.h"
#include "trend/words.h"

enum {
    WORSENING_DAYS = 2 /* after an escalation; by then a further rise would have given another */
};

static const char LOW_UNCONFIRMED[] = "Breathing rate is low, not yet confirmed";
static const char HIGH_UNCONFIRMED[] = "Breathing rate is high, not yet confirmed";

struct facts {
    const struct timeline *latest;
    struct rate_limits limits;
    struct recent recent;
    int64_t now_s;
    struct recent_oximetry oximetry;
};

static bool conclude(struct patient_status *status, enum status_code code, const char *headline)
{
    status->code = code;
    status->tone = status_tone(code);
    status->headline = headline;
    return true;
}

/* The newest verdict of a slot with this finding, or NULL. */
static const struct verdict *find(const struct facts *facts, enum slot_finding finding)
{
    const struct verdict *found = NULL;
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        const struct recent_slot *slot = &facts->recent.slots[kind];
        if (slot->finding == finding && (!found || slot->verdict->id.day >= found->id.day))
            found = slot->verdict;
    }
    return found;
}

static void say_limit(struct patient_status *status, const struct rate_limits *limits,
                      double rate_bpm)
{
    if (limits_passed(limits, EPISODE_LOW, rate_bpm))
        WRITE(status->sentence, "; the low limit is %g/min", limits->low_bpm);
    if (limits_passed(limits, EPISODE_HIGH, rate_bpm))
        WRITE(status->sentence, "; the high limit is %g/min", limits->high_bpm);
}

/* Ends a sentence that has given the verdict's rate. */
static void say_comparison(struct patient_status *status, const struct facts *facts,
                           const struct verdict *verdict)
{
    double rise_percent = round(verdict_rise_percent(verdict));
    if (!isnan(rise_percent))
        WRITE(status->sentence, ", %.0f%% %s %s %.1f/min", fabs(rise_percent),
              rise_percent < 0 ? "below" : "above", words_for_baseline(verdict),
              to_tenths(verdict->baseline_bpm));
    say_limit(status, &facts->limits, verdict->rate_bpm);
    WRITE(status->sentence, ".");
}

static void say_rate(struct patient_status *status, const struct facts *facts,
                     const struct verdict *verdict)
{
    WRITE(status->sentence, "The %s rate on %s was %.1f/min", words_for_slot(verdict->id.kind),
          words_for_day(verdict->id.day).text, to_tenths(verdict->rate_bpm));
    say_comparison(status, facts, verdict);
}

/* What the hours last showed, against the newest baseline of their slot. */
static void say_hours(struct patient_status *status, const struct facts *facts)
{
    const struct timeline *latest = facts->latest;
    const struct episode *episode = &latest->episode;
    struct verdict seen = verdict_unjudged(episode->seen, NAN);
    for (size_t i = 0; i < latest->verdict_count; i++)
        if (latest->verdicts[i].id.kind == episode->seen.kind)
            seen = latest->verdicts[i];
    seen.rate_bpm = episode->seen_bpm;
    WRITE(status->sentence, "On %s the rate stayed for a time at %.1f/min",
          words_for_day(episode->seen.day).text, to_tenths(seen.rate_bpm));
    say_comparison(status, facts, &seen);
}

static void say_episode(struct patient_status *status, const struct episode *episode)
{
    WRITE(status->sentence, "%sThe %s began on %s", *status->sentence ? " " : "",
          episode->kind == EPISODE_LOW ? "low rate" : "rise",
          words_for_day(episode->since_day).text);
    if (episode->level > 1)
        WRITE(status->sentence, ", and was reported again on %s",
              words_for_day(episode->reported_day).text);
    WRITE(status->sentence, ".");
}

/* The newest sign of an open episode, from a slot's rate or from the hours. */
struct sign {
    bool exists;
    enum episode_kind kind;
    int32_t day;
};

/* Whether the hours showed it within the last day, and later than any slot's rate did. */
static bool is_shown_by_hours(const struct facts *facts, const struct verdict *by_slot)
{
    const struct episode *episode = &facts->latest->episode;
    const struct slot *newest = facts->recent.newest;
    int64_t seen = slot_number(episode->seen);
    return episode->seen_bpm > 0 && (!newest || slot_number(newest->id) - seen < SLOT_KINDS) &&
           (!by_slot || seen > slot_number(by_slot->id));
}

static struct sign say_sign(struct patient_status *status, const struct facts *facts)
{
    const struct episode *episode = &facts->latest->episode;
    const struct verdict *low = find(facts, FOUND_LOW);
    const struct verdict *raised = find(facts, FOUND_RAISED);
    bool is_low = low && (!raised || slot_number(low->id) > slot_number(raised->id));
    const struct verdict *by_slot = is_low ? low : raised;
    if (is_shown_by_hours(facts, by_slot)) {
        say_hours(status, facts);
        return (struct sign){true, episode->kind, episode->seen.day};
    }
    const struct verdict *shown = by_slot ? by_slot : facts->recent.last_rate;
    if (shown)
        say_rate(status, facts, shown);
    return by_slot ? (struct sign){true, is_low ? EPISODE_LOW : EPISODE_HIGH, by_slot->id.day}
                   : (struct sign){false};
}

static bool has_episode(struct patient_status *status, const struct facts *facts)
{
    const struct episode *episode = &facts->latest->episode;
    if (!episode->open)
        return false;
    struct sign sign = say_sign(status, facts);
    if (!sign.exists && episode->kind == EPISODE_HIGH && facts->oximetry.is_in_episode)
        return conclude(
            status, PATIENT_ALERT_OPEN,
            oximetry_status_say_episode(status, &facts->oximetry, episode, facts->recent.is_stale));
    /* The timeline holds the episode that was reported last, and one of each kind can be open. */
    if (sign.exists && sign.kind != episode->kind)
        WRITE(status->sentence, " An alert on %s since %s is still open.",
              episode->kind == EPISODE_LOW ? "a low rate" : "a rise",
              words_for_day(episode->since_day).text);
    else
        say_episode(status, episode);
    oximetry_status_say_if_unusual(status, &facts->oximetry);
    if (facts->recent.is_stale)
        return conclude(status, PATIENT_ALERT_OPEN, "Alert open, and no current data");
    if (!sign.exists)
        return conclude(status, PATIENT_ALERT_OPEN, "Alert open, and no recovery seen yet");
    if (sign.kind == EPISODE_LOW)
        return conclude(status, PATIENT_RATE_LOW, "Breathing rate is too low");
    if (episode->kind == EPISODE_HIGH && episode->level > 1 &&
        sign.day - episode->reported_day <= WORSENING_DAYS)
        return conclude(status, PATIENT_RATE_RAISED, "Breathing rate is raised, and getting worse");
    return conclude(status, PATIENT_RATE_RAISED, "Breathing rate is raised");
}

static const char *headline_of(const struct timeline *latest, enum notice_kind kind)
{
    const struct use_spell *spell = &latest->use_spell;
    if (kind != NOTICE_USE || !spell->open)
        return notice_types[kind].title;
    /* The spell learns of a return to use only at the end of the day. */
    if (spell->is_stopped && latest->notices.of[NOTICE_NO_BREATHING].open)
        return "Use of the therapy has stopped";
    return spell->kind == USE_LOW    ? "Use of the therapy is low"
           : spell->kind == USE_FELL ? "Use of the therapy has fallen"
                                     : "Use of the therapy has risen";
}

/* Concludes from the first open notice whose status is `least` or more urgent. */
static bool has_notice(struct patient_status *status, const struct facts *facts,
                       enum status_code least)
{
    const struct timeline *latest = facts->latest;
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++) {
        const struct notice *notice = &latest->notices.of[kind];
        const struct notice_type *type = &notice_types[kind];
        if (!notice->open || type->status > least)
            continue;
        if (kind == NOTICE_NO_BREATHING)
            WRITE(status->sentence, "No breathing has been seen since %s. %s %s",
                  words_for_moment(notice->since_s).text,
                  words_for_machine(facts->recent.is_stale ? MACHINE_IS_UNKNOWN
                                                           : latest->presence.machine),
                  WORDS_NO_EMERGENCY);
        else
            WRITE(status->sentence, "%s", type->meaning ? type->meaning : notice->sentence);
        return conclude(status, type->status, headline_of(latest, kind));
    }
    return false;
}

static bool has_alert(struct patient_status *status, const struct facts *facts)
{
    return has_notice(status, facts, PATIENT_NO_BREATHING);
}

static bool is_stale(struct patient_status *status, const struct facts *facts)
{
    if (!facts->recent.is_stale)
        return false;
    WRITE(status->sentence, "How the patient is now is unknown. Check on the patient, and have the "
                            "gateway looked at.");
    return conclude(status, PATIENT_NO_CURRENT_DATA, "No current data");
}

static bool is_out_of_range(struct patient_status *status, const struct facts *facts)
{
    static const struct {
        enum slot_finding finding;
        enum status_code code;
        const char *headline, *outlook;
    } ways[] = {
        {FOUND_LOW, PATIENT_RATE_BELOW_USUAL, LOW_UNCONFIRMED,
         " An alert follows if another reading bears it out."},
        /* For a few days after an episode was closed without recovery. */
        {FOUND_RAISED, PATIENT_RATE_HIGH, "Breathing rate has stayed raised", ""},
        {FOUND_HIGH, PATIENT_RATE_HIGH, HIGH_UNCONFIRMED,
         " An alert follows if the next readings bear it out."},
        {FOUND_BELOW, PATIENT_RATE_BELOW_USUAL, "Breathing rate is lower than usual",
         " A fall raises an alert only under the low limit."},
    };
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        const struct verdict *verdict = find(facts, ways[i].finding);
        if (verdict) {
            say_rate(status, facts, verdict);
            WRITE(status->sentence, "%s", ways[i].outlook);
            return conclude(status, ways[i].code, ways[i].headline);
        }
    }
    return false;
}

static bool has_hour_beyond_limits(struct patient_status *status, const struct facts *facts)
{
    for (enum episode_kind side = EPISODE_KINDS; side-- > 0;) {
        struct hour hour = hours_beyond(facts->latest->steps, facts->latest->step_count,
                                        facts->now_s, &facts->limits, side);
        if (isnan(hour.rate_bpm))
            continue;
        WRITE(status->sentence, "In the hour up to %s the rate was %.1f/min",
              words_for_moment(hour.end_s).text, to_tenths(hour.rate_bpm));
        say_limit(status, &facts->limits, hour.rate_bpm);
        WRITE(status->sentence, ". An alert follows if it stays there.");
        return side == EPISODE_LOW ? conclude(status, PATIENT_RATE_BELOW_USUAL, LOW_UNCONFIRMED)
                                   : conclude(status, PATIENT_RATE_HIGH, HIGH_UNCONFIRMED);
    }
    return false;
}

static bool has_unusual_oximetry(struct patient_status *status, const struct facts *facts)
{
    return oximetry_status_say_if_unusual(status, &facts->oximetry) &&
           conclude(status, PATIENT_OXIMETRY_UNUSUAL, "The oximeter's readings are not as usual");
}

/* Shared power is known a moment before its technical alert is stored. */
static bool equipment_is_faulty(const struct timeline *latest)
{
    return notices_any(&latest->notices, notice_is_fault) || latest->presence.power_is_shared ||
           (latest->has_setup && !latest->setup.passed);
}

static bool has_faults(struct patient_status *status, const struct facts *facts)
{
    if (!equipment_is_faulty(facts->latest))
        return false;
    WRITE(status->sentence, "Until it is mended, do not take the lack of a breathing alert as good "
                            "news.");
    return conclude(status, PATIENT_EQUIPMENT, "The equipment needs attention");
}

static bool has_other_notice(struct patient_status *status, const struct facts *facts)
{
    return has_notice(status, facts, PATIENT_NOT_ENOUGH_DATA);
}

/* The findings before this one have ruled out stale data and anything open. */
static bool is_stable(struct patient_status *status, const struct facts *facts)
{
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        enum slot_finding finding = facts->recent.slots[kind].finding;
        if (finding != FOUND_USUAL && finding != FOUND_UNUSED)
            return false;
    }
    if (!facts->recent.has_fresh_rate)
        return false;
    WRITE(status->sentence, "The latest rates are within this patient's usual range.");
    return conclude(status, PATIENT_STABLE, oximetry_status_say_stable(status, &facts->oximetry));
}

static bool is_learning(struct patient_status *status, const struct facts *facts)
{
    const struct recent *recent = &facts->recent;
    const struct verdict *learning = recent->has_fresh_rate ? find(facts, FOUND_LEARNING) : NULL;
    if (recent->newest && !recent->is_rebaselined && !learning)
        return false;
    if (learning && find(facts, FOUND_USUAL))
        WRITE(status->sentence, "The %s rate has too few days to show what is usual.",
              words_for_slot(learning->id.kind));
    else
        WRITE(status->sentence, "There are too few days to show what is usual for this patient.");
    WRITE(status->sentence, " Until there are more, a small rise could be missed.");
    return conclude(status, PATIENT_LEARNING, "Still learning what is usual");
}

/* This one always holds. */
static bool lacks_data(struct patient_status *status, const struct facts *facts)
{
    const struct recent *recent = &facts->recent;
    enum slot_kind kind = 0;
    while (kind < SLOT_KINDS && recent->slots[kind].finding != FOUND_NO_RATE)
        kind++;
    if (kind < SLOT_KINDS)
        WRITE(status->sentence, "The latest %s use gave no rate", words_for_slot(kind));
    else
        WRITE(status->sentence, "Too little has been measured of late");
    WRITE(status->sentence, ", so a change could be missed.");
    if (recent->last_rate)
        WRITE(status->sentence, " The last rate is from %s.",
              words_for_day(recent->last_rate->id.day).text);
    return conclude(status, PATIENT_NOT_ENOUGH_DATA, "Not enough data to judge");
}

/* An episode, and a fault, are worded by findings of their own. */
static bool is_worded(const struct patient_status *status, const struct timeline *latest,
                      enum notice_kind kind)
{
    bool is_episode = kind == NOTICE_LOW_RATE || kind == NOTICE_RAISED_RATE;
    return (is_episode && latest->episode.open) || notice_is_fault(kind) ||
           status->headline == headline_of(latest, kind);
}

static void say_notices(struct patient_status *status, const struct timeline *latest,
                        enum status_code first, enum status_code last)
{
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++) {
        const struct notice *notice = &latest->notices.of[kind];
        enum status_code code = notice_types[kind].status;
        if (!notice->open || code < first || code > last || is_worded(status, latest, kind))
            continue;
        if (kind == NOTICE_NO_BREATHING)
            WRITE(status->also_open, " No breathing has been seen since %s.",
                  words_for_moment(notice->since_s).text);
        else
            WRITE(status->also_open, " %s.", headline_of(latest, kind));
    }
}

static void say_also_open(struct patient_status *status, const struct timeline *latest)
{
    say_notices(status, latest, PATIENT_RATE_LOW, PATIENT_EQUIPMENT);
    if (equipment_is_faulty(latest) && status->code != PATIENT_EQUIPMENT)
        WRITE(status->also_open, " The equipment needs attention.");
    say_notices(status, latest, PATIENT_EQUIPMENT + 1, PATIENT_NOT_ENOUGH_DATA);
}

struct patient_status patient_status_of(const struct status_input *input)
{
    static bool (*const findings[])(struct patient_status *, const struct facts *) = {
        has_episode,          has_alert,  is_stale,         is_out_of_range, has_hour_beyond_limits,
        has_unusual_oximetry, has_faults, has_other_notice, is_stable,       is_learning,
        lacks_data,
    };
    const struct timeline *latest = input->latest;
    struct facts facts = {latest, input->limits, recent_of(input), input->now_s,
                          recent_oximetry_of(latest)};
    struct patient_status status = {0};
    for (size_t i = 0; !findings[i](&status, &facts); i++)
        continue;
    say_also_open(&status, latest);
    if (facts.recent.newest && !facts.recent.is_stale)
        status.valid_until_s =
            recent_next_due_s(input->slots, facts.recent.newest->id, &latest->presence);
    return status;
}
