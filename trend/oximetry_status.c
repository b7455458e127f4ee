#include "trend/oximetry_status.h"

#include "trend/oximetry_words.h"
#include "trend/words.h"

enum {
    /* As for the rate: a finding stands for three days, unless a newer one takes its place. */
    RECENT_SLOTS = 3 * SLOT_KINDS
};

/* Less is common in anyone's sleep, and with movement. */
static const double NOTABLE_UNDER_TARGET_H = 10.0 / 60;

static enum combined_state state_of(const struct recent_oximetry *recent)
{
    return recent->worst ? recent->worst->combined.state : COMBINED_NO_READING;
}

struct recent_oximetry recent_oximetry_of(const struct timeline *latest)
{
    struct recent_oximetry recent = {0};
    if (latest->slot_count == 0)
        return recent;
    int64_t newest = slot_number(latest->slots[latest->slot_count - 1].id), last_age = 0;
    for (size_t i = latest->verdict_count; i-- > 0;) {
        const struct verdict *verdict = &latest->verdicts[i];
        int64_t age = newest - slot_number(verdict->id);
        if (age == 0)
            recent.is_in_episode = verdict->combined.is_in_episode &&
                                   verdict->event != EPISODE_RESOLVED &&
                                   latest->notices.of[NOTICE_RAISED_RATE].open &&
                                   slot_number(latest->episode.opened) <= newest;
        if (verdict->combined.state == COMBINED_NO_READING)
            continue;
        last_age = recent.has_readings ? last_age : age;
        recent.has_readings = true;
        recent.is_fresh = last_age < SLOT_KINDS;
        if (last_age < RECENT_SLOTS && age - last_age < SLOT_KINDS &&
            verdict->combined.state > state_of(&recent)) {
            recent.worst = verdict;
            recent.is_worst_fresh = age < SLOT_KINDS;
        }
    }
    for (const struct slot *slot = latest->slots; slot < latest->slots + latest->slot_count; slot++)
        if (newest - slot_number(slot->id) < SLOT_KINDS)
            recent.under_target_h += fmax(slot->values[SIGNAL_UNDER_TARGET_HOURS], 0);
    return recent;
}

static void say_readings(struct patient_status *status, const struct verdict *verdict,
                         struct oximetry_words words)
{
    WRITE(status->sentence, "%sThe %s readings on %s were %s.", *status->sentence ? " " : "",
          words_for_slot(verdict->id.kind), words_for_day(verdict->id.day).text, words.text);
}

bool oximetry_status_say_if_unusual(struct patient_status *status,
                                    const struct recent_oximetry *recent)
{
    if (state_of(recent) < COMBINED_UNUSUAL)
        return false;
    say_readings(status, recent->worst, words_for_vitals(recent->worst));
    if (recent->worst->combined.state == COMBINED_BEYOND_LIMIT)
        WRITE(status->sentence,
              " SpO2 was outside the target for a time, or the pulse was beyond a limit.");
    return true;
}

const char *oximetry_status_say_episode(struct patient_status *status,
                                        const struct recent_oximetry *recent,
                                        const struct episode *episode, bool is_stale)
{
    status->sentence[0] = 0;
    if (recent->worst)
        say_readings(status, recent->worst, words_for_vitals_and_rate(recent->worst));
    else
        WRITE(status->sentence, "The oximeter has given no reading of late.");
    WRITE(status->sentence, " The change began on %s.", words_for_day(episode->since_day).text);
    if (is_stale)
        return "Alert open, and no current data";
    return state_of(recent) == COMBINED_WORSE ? "Worse by SpO2, pulse and rate together"
                                              : "Alert open, and no recovery seen yet";
}

const char *oximetry_status_say_stable(struct patient_status *status,
                                       const struct recent_oximetry *recent)
{
    static const char RATE_ALONE[] = "Breathing rate is stable";
    if (recent->under_target_h >= NOTABLE_UNDER_TARGET_H) {
        WRITE(status->sentence, " But SpO2 was under the target for %.0f min of the last day.",
              60 * recent->under_target_h);
        return RATE_ALONE;
    }
    if (!recent->is_worst_fresh || state_of(recent) != COMBINED_USUAL) {
        if (recent->has_readings)
            WRITE(status->sentence, " This says nothing of SpO2 and pulse: %s.",
                  recent->is_fresh ? "there are too few readings to compare"
                                   : "the oximeter has given no reading in the last day");
        return RATE_ALONE;
    }
    const struct combined_verdict *combined = &recent->worst->combined;
    status->speaks_for_spo2 = true;
    status->speaks_for_pulse = !isnan(combined->pulse_bpm) && !isnan(combined->usual_pulse_bpm);
    say_readings(status, recent->worst, words_for_vitals(recent->worst));
    return status->speaks_for_pulse ? "Breathing rate, SpO2 and pulse are stable"
                                    : "Breathing rate and SpO2 are stable";
}
