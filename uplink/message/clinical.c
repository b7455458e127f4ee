/* Alerts on the breathing rate, alone or together with SpO2 and pulse. */
#include "trend/oximetry_words.h"
#include "uplink/message/evidence.h"
#include "uplink/message/news.h"

static const struct {
    const char *id_name, *began, *adjective;
} KINDS[] = {
    [EPISODE_HIGH] = {"verdict", "after a rise that began on", "raised"},
    [EPISODE_LOW] = {"low_verdict", "after a low rate that began on", "low"},
};

static void say_rate(struct news *news, const struct verdict *verdict)
{
    SAY(news, "%s breathing rate is %.1f/min", words_for_slot(verdict->id.kind),
        to_tenths(verdict->rate_bpm));
    if (verdict->rule == RULE_HIGH_LIMIT)
        SAY(news, ", at or above the limit of %g/min", verdict->limits.high_bpm);
    if (verdict->rule == RULE_LOW_LIMIT)
        SAY(news, ", below the limit of %g/min", verdict->limits.low_bpm);
    if (isnan(verdict->baseline_bpm))
        return;
    bool has_limit = verdict->rule == RULE_HIGH_LIMIT || verdict->rule == RULE_LOW_LIMIT;
    if (verdict->state == VERDICT_RAISED && verdict_rise_percent(verdict) >= 1)
        SAY(news, "%s %.0f%% above ", has_limit ? " and" : ",",
            round(verdict_rise_percent(verdict)));
    else
        SAY(news, "%s against ", has_limit ? "," : "");
    SAY(news, "%s %.1f/min", words_for_baseline(verdict), to_tenths(verdict->baseline_bpm));
}

static const char *lead_of_ending(const struct verdict *verdict)
{
    if (verdict->outcome == OUTCOME_RECOVERED)
        return "Back to usual: ";
    if (verdict->outcome == OUTCOME_UNMEASURED)
        return "Closed without recovery, as the time of day that showed it is no longer measured: ";
    if (verdict->outcome == OUTCOME_OXIMETRY_UNRECOVERED)
        return "Closed without recovery, as SpO2 and pulse have not been seen back to usual: ";
    if (verdict->outcome == OUTCOME_WITHIN_LIMITS)
        return "Closed, as the rate is inside the limits; what is usual is not known: ";
    return verdict->rate_bpm > verdict->baseline_bpm
               ? "Closed without recovery, as the higher rate has lasted and is the new baseline: "
               : "Closed without recovery, as the lower rate has lasted and is the new baseline: ";
}

/* For each rule that can open an episode: what goes before the day on which its rates began. */
static const char *const OPENING_WORDS[] = {
    [RULE_NONE] = "in an alert that began on", /* whose notice was lost to damage */
    [RULE_TREND] = "and rising since",
    [RULE_PLAIN] = "and rising since",
    [RULE_SUDDEN] = "after a sudden rise on",
    [RULE_RECURRING] = "and has been fast on and off, this time since",
    [RULE_LASTING] = "and has stayed raised since",
    [RULE_HIGH_LIMIT] = "and has been high since",
    [RULE_LOW_LIMIT] = "and has been low since",
    [RULE_HOURS] = "after a sudden rise on",
};

static const char *lead_of_escalation(const struct verdict *verdict)
{
    return verdict->rule == RULE_RELAPSE ? "Rising again: "
           : verdict->rule == RULE_FALL  ? "Now slower than usual: "
                                         : "Getting worse: ";
}

static void say_episode(struct news *news, const struct episode *episode,
                        const struct verdict *verdict)
{
    const char *lead = "", *tail = KINDS[episode->kind].began;
    if (episode->kind == EPISODE_HIGH && isnan(verdict->baseline_bpm))
        tail = "after a high rate that began on";
    if (episode->kind == EPISODE_HIGH && verdict->combined.is_in_episode)
        tail = "after a change that began on";
    if (verdict->event == EPISODE_RESOLVED)
        lead = lead_of_ending(verdict);
    else if (verdict->event == EPISODE_ESCALATED)
        lead = lead_of_escalation(verdict);
    else
        tail = OPENING_WORDS[verdict->rule];
    SAY(news, "%s", lead);
    say_rate(news, verdict);
    SAY(news, ", %s %s.", tail, words_for_day(episode->since_day).text);
    /* A slot that is still inside its own range does not explain the alert by itself. */
    if (verdict->state == VERDICT_RAISED && verdict->rule != RULE_NONE &&
        verdict->rate_bpm < verdict->threshold_bpm &&
        verdict->pooled_rise_percent >= verdict_rise_percent(verdict) + 1)
        SAY(news, " Over the last 24 hours it is up by %.0f%% on average.",
            round(verdict->pooled_rise_percent));
    if (verdict->combined.state != COMBINED_NO_READING)
        SAY(news, " The oximeter gave %s.", words_for_vitals(verdict).text);
    else if (verdict->combined.is_in_episode && verdict->outcome == OUTCOME_RECOVERED)
        SAY(news, " The last readings of SpO2 and pulse were usual too.");
}

static void say_combined(struct news *news, const struct episode *episode,
                         const struct verdict *verdict)
{
    news->title = notice_types[news->kind].other_title;
    SAY(news, "%s, taken together, since %s: %s %s.",
        verdict->event == EPISODE_ESCALATED ? "Getting worse" : "Worse than usual",
        words_for_day(episode->since_day).text, words_for_slot(verdict->id.kind),
        words_for_vitals_and_rate(verdict).text);
}

/* `last` is the newest slot of the evidence. */
static struct news unworded_news(const struct sender *sender, const struct episode *episode,
                                 const struct verdict *verdict, const struct evidence *evidence,
                                 struct slot_id last)
{
    return (struct news){
        notice_of_episode(episode->kind),
        stage_of(verdict->event, verdict->outcome),
        .since_day = episode->since_day,
        .outcome = verdict->outcome ? episode_outcome_names[verdict->outcome] : NULL,
        .facts = evidence_episode_json(episode, NULL),
        .data = json_pack("{so so}", "verdict", evidence_verdict_json(verdict), "evidence",
                          evidence_json(sender, evidence, last)),
    };
}

struct news news_of_episode(const struct sender *sender, const struct episode *episode,
                            const struct verdict *verdict, const struct evidence *evidence)
{
    struct news news = unworded_news(sender, episode, verdict, evidence, verdict->id);
    news.id = uuid_named("%s/%s/%lld", sender->id_seed, KINDS[episode->kind].id_name,
                         (long long)slot_number(verdict->id));
    WRITE(news.name, "episode/%lld", (long long)slot_number(episode->opened));
    if (verdict->rule == RULE_COMBINED && verdict->event != EPISODE_RESOLVED)
        say_combined(&news, episode, verdict);
    else
        say_episode(&news, episode, verdict);
    return news;
}

struct news news_of_raised_episode(const struct sender *sender, const struct episode *episode,
                                   const struct verdict *verdict, const struct evidence *evidence,
                                   const char *sentence)
{
    struct slot_id last = verdict->id;
    if (evidence->slot_count > 0)
        last = evidence->slots[evidence->slot_count - 1].id;
    struct news news = unworded_news(sender, episode, verdict, evidence, last);
    json_put(json_object_get(news.data, "verdict"), "time", json_time(sender->now_s));
    WRITE(news.name, "%s/%lld/%lld", KINDS[episode->kind].adjective,
          (long long)slot_number(episode->opened), (long long)sender->now_s);
    SAY(&news, "%s%s", verdict->event == EPISODE_ESCALATED ? lead_of_escalation(verdict) : "",
        sentence);
    return news;
}

struct news news_of_closed_episode(const struct notice *notice, const struct episode *episode,
                                   enum closure closure)
{
    char what[128] = "";
    if (*notice->title)
        WRITE(what, "\"%s\"", notice->title);
    else
        WRITE(what, "The alert on the breathing rate, %s since %s,", KINDS[episode->kind].adjective,
              words_for_day(episode->since_day).text);
    struct news news = news_of_closure(notice, closure, what, "recovery");
    news.facts = evidence_episode_json(episode, NULL);
    news.data = json_pack("{sn sn}", "verdict", "evidence");
    return news;
}
