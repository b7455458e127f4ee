/* Alerts on the breathing rate. */
#include <assert.h>
#include <math.h>

#include "uplink/message/evidence.h"

static const struct {
    const char *outcome, *because;
} CLOSURES[] = {
    [CLOSURE_REBASELINE] = {"rebaseline", "a new baseline was asked for"},
    [CLOSURE_NEW_PATIENT] = {"new_patient", "the gateway no longer monitors this patient"},
};

/* Only a recovery is "resolved", so that a receiver that reads just the type is not misled. */
static const char *stage_of(enum episode_event event, enum episode_outcome outcome)
{
    assert(event != EPISODE_NO_CHANGE);
    return event == EPISODE_RESOLVED && outcome != OUTCOME_RECOVERED ? "closed"
                                                                     : episode_event_names[event];
}

static json_t *outcome_json(enum episode_outcome outcome)
{
    return json_text(outcome == OUTCOME_NONE ? NULL : episode_outcome_names[outcome]);
}

static const struct {
    const char *type, *id_name, *began, *adjective;
} KINDS[] = {
    [EPISODE_HIGH] = {"breathing_alert", "verdict", "after a rise that began on", "raised"},
    [EPISODE_LOW] = {"low_rate_alert", "low_verdict", "after a low rate that began on", "low"},
};

static void say_rate(struct heading *heading, const struct verdict *verdict)
{
    SAY(heading, "%s breathing rate is %.1f/min", words_for_slot(verdict->id.kind),
        to_tenths(verdict->rate_bpm));
    if (verdict->rule == RULE_HIGH_LIMIT)
        SAY(heading, ", at or above the limit of %g/min", verdict->limits.high_bpm);
    if (verdict->rule == RULE_LOW_LIMIT)
        SAY(heading, ", below the limit of %g/min", verdict->limits.low_bpm);
    if (isnan(verdict->baseline_bpm))
        return;
    bool has_limit = verdict->rule == RULE_HIGH_LIMIT || verdict->rule == RULE_LOW_LIMIT;
    if (verdict->state == VERDICT_RAISED && verdict_rise_percent(verdict) >= 1)
        SAY(heading, "%s %.0f%% above ", has_limit ? " and" : ",",
            round(verdict_rise_percent(verdict)));
    else
        SAY(heading, "%s against ", has_limit ? "," : "");
    SAY(heading, "%s %.1f/min", words_for_baseline(verdict), to_tenths(verdict->baseline_bpm));
}

static const char *lead_of_ending(const struct verdict *verdict)
{
    if (verdict->outcome == OUTCOME_RECOVERED)
        return "Back to usual: ";
    if (verdict->outcome == OUTCOME_UNMEASURED)
        return "Closed without recovery, as the time of day that showed it is no longer measured: ";
    if (verdict->outcome == OUTCOME_WITHIN_LIMITS)
        return "Closed, as the rate is inside the limits; what is usual is not known: ";
    return verdict->rate_bpm > verdict->baseline_bpm
               ? "Closed without recovery, as the higher rate has lasted and is the new baseline: "
               : "Closed without recovery, as the lower rate has lasted and is the new baseline: ";
}

static void say_episode(struct heading *heading, const struct episode *episode,
                        const struct verdict *verdict)
{
    const char *lead = "", *tail = KINDS[episode->kind].began;
    if (episode->kind == EPISODE_HIGH && isnan(verdict->baseline_bpm))
        tail = "after a high rate that began on";
    if (verdict->event == EPISODE_RESOLVED)
        lead = lead_of_ending(verdict);
    else if (verdict->event == EPISODE_ESCALATED)
        lead = verdict->rule == RULE_RELAPSE ? "Rising again: "
               : verdict->rule == RULE_FALL  ? "Now slower than usual: "
                                             : "Getting worse: ";
    else if (verdict->rule == RULE_LOW_LIMIT)
        tail = "and has been low since";
    else if (verdict->rule == RULE_HIGH_LIMIT)
        tail = "and has been high since";
    else
        tail = verdict->rule == RULE_SUDDEN ? "after a sudden rise on" : "and rising since";
    SAY(heading, "%s", lead);
    say_rate(heading, verdict);
    SAY(heading, ", %s %s.", tail, words_for_day(episode->since_day).text);
    /* A slot that is still inside its own range does not explain the alert by itself. */
    if (verdict->state == VERDICT_RAISED && verdict->rule != RULE_NONE &&
        verdict->rate_bpm < verdict->threshold_bpm &&
        verdict->pooled_rise_percent >= verdict_rise_percent(verdict) + 1)
        SAY(heading, " Over the last 24 hours it is up by %.0f%% on average.",
            round(verdict->pooled_rise_percent));
}

json_t *message_episode(const struct sender *sender, const struct episode *episode,
                        const struct verdict *verdict, const struct evidence *evidence)
{
    struct words type;
    snprintf(type.text, sizeof type.text, "%s.%s", KINDS[episode->kind].type,
             stage_of(verdict->event, verdict->outcome));
    struct heading heading = {
        .type = type.text,
        .topic = TOPIC_CLINICAL,
        .id = uuid_named("%s/%s/%lld", sender->epoch, KINDS[episode->kind].id_name,
                         (long long)slot_number(verdict->id)),
    };
    say_episode(&heading, episode, verdict);
    /* "Back to usual" speaks of the measured rates, and must not pass for more. */
    if (verdict->outcome == OUTCOME_RECOVERED && evidence->other_headline)
        SAY(&heading, " Overall: %s.", words_in_sentence(evidence->other_headline).text);

    json_t *data = json_object();
    json_put(data, "episode", evidence_episode_json(sender, episode));
    json_put(data, "outcome", outcome_json(verdict->outcome));
    json_put(data, "verdict", evidence_verdict_json(verdict));
    json_put(data, "evidence", evidence_json(sender, evidence, verdict->id));
    return envelope_wrap(sender, &heading, data);
}

json_t *message_episode_closed(const struct sender *sender, const struct episode *episode,
                               enum closure closure)
{
    struct words type;
    snprintf(type.text, sizeof type.text, "%s.closed", KINDS[episode->kind].type);
    struct heading heading = {
        .type = type.text,
        .topic = TOPIC_CLINICAL,
        .id = uuid_named("%s/closed", evidence_episode_id(sender, episode).text),
    };
    SAY(&heading, "The alert on the breathing rate, %s since %s, is closed because %s; %s",
        KINDS[episode->kind].adjective, words_for_day(episode->since_day).text,
        CLOSURES[closure].because, "this does not mean recovery.");
    return envelope_wrap(sender, &heading,
                         json_pack("{so ss sn sn}", "episode",
                                   evidence_episode_json(sender, episode), "outcome",
                                   CLOSURES[closure].outcome, "verdict", "evidence"));
}
