#include "uplink/message/hours.h"

json_t *hours_json(const struct span_hours *hours)
{
    if (!hours)
        return json_null();
    json_t *rates = json_array();
    for (size_t i = 0; i < hours->count; i++)
        json_array_append_new(rates, json_measure(hours->rates_bpm[i], 1));
    return json_pack("{so so so so}", "start", json_time(hours->start_s), "rates_bpm", rates,
                     "highest_bpm", json_measure(hours->highest_bpm, 1), "lowest_bpm",
                     json_measure(hours->lowest_bpm, 1));
}

struct sentence hours_sentence(const struct hour_finding *finding, const struct rate_limits *limits)
{
    struct sentence words = {""};
    double rate_bpm = finding->hours.median;
    enum verdict_rule rule = finding->outside.rule;
    WRITE(words.text, "breathing rate has been about %.1f/min", to_tenths(rate_bpm));
    if (rule == RULE_HIGH_LIMIT)
        WRITE(words.text, ", at or above the limit of %g/min", limits->high_bpm);
    else if (rule == RULE_LOW_LIMIT)
        WRITE(words.text, ", below the limit of %g/min", limits->low_bpm);
    else
        WRITE(words.text, ", %.0f%% above the usual %.1f/min",
              round(100 * (rate_bpm / finding->usual_bpm - 1)), to_tenths(finding->usual_bpm));
    if (rule != RULE_HOURS && !isnan(finding->usual_bpm))
        WRITE(words.text, ", against the usual %.1f/min", to_tenths(finding->usual_bpm));
    WRITE(words.text, ", from %s", words_for_moment(finding->hours.from_s).text);
    WRITE(words.text, " to %s. This is no emergency alarm; check on the patient.",
          words_for_moment(finding->hours.to_s).text);
    return words;
}

struct news news_of_unclear(const struct latest_use *use)
{
    struct news news = {NOTICE_UNCLEAR, STAGE_OPENED, .since_s = use->from_s};
    SAY(&news,
        "The breathing has been too unclear to count in %.0f%% of the last %.0f h of use, since "
        "%s. Constant coughing or laboured breathing does this, and so can water in the tubing. A "
        "dangerous rate could be missed. This is no emergency alarm; check on the patient.",
        100 * (1 - use->rated_s / use->used_s), use->used_s / HOUR_S,
        words_for_moment(use->from_s).text);
    return news;
}

struct news news_of_clear_again(void)
{
    struct news news = {NOTICE_UNCLEAR, STAGE_RESOLVED};
    SAY(&news, "Breathing that can be counted is seen again; this says nothing of its rate.");
    return news;
}

struct news news_of_fast_usual(enum notice_stage stage, const struct verdict *verdict)
{
    struct news news = {NOTICE_FAST_USUAL, stage};
    double usual_bpm = to_tenths(verdict->baseline_bpm);
    if (stage == STAGE_OPENED) {
        SAY(&news,
            "The usual %s rate is %.1f/min, and %g or more is fast for anyone at rest, so it may "
            "be a rise that has lasted. If it is this patient's normal, accept it by giving them a "
            "high limit above %g/min, or by changing the one that they have. Do that under "
            "Prescription on the ward, or with breathctl limits --high.",
            words_for_slot(verdict->id.kind), usual_bpm, FAST_USUAL_BPM,
            trend_settings_defaults().limits.high_bpm);
    } else if (stage == STAGE_RESOLVED) {
        SAY(&news, "The usual breathing rate is back down to %.1f/min.", usual_bpm);
    } else {
        news.outcome = "accepted";
        SAY(&news, "A person has accepted this patient's fast usual rate.");
    }
    return news;
}
