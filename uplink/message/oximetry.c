#include "uplink/message/oximetry.h"

static const struct {
    const char *name, *beyond;
} WORDS[OXIMETRY_LIMITS] = {
    [LIMIT_LOW_SPO2] = {"SpO2", "under the target"},
    [LIMIT_HIGH_SPO2] = {"SpO2", "over the upper target"},
    [LIMIT_FAST_PULSE] = {"the pulse", "at or above the limit"},
    [LIMIT_SLOW_PULSE] = {"the pulse", "under the limit"},
};

struct news news_of_oximetry_finding(const struct oximetry_finding *finding,
                                     enum notice_stage stage)
{
    const struct oximetry_limit_type *type = &oximetry_limit_types[finding->limit];
    const struct signal *signal = &signal_catalogue[type->signal];
    const struct sustained *hours = &finding->hours;
    json_t *json = json_pack("{ss}", "signal", signal->key);
    json_put(json, "median", json_measure(hours->median, 0));
    json_put(json, "limit", json_measure(finding->limit_value, 1));
    json_put(json, "start", finding->is_undated ? json_null() : json_time(hours->from_s));
    json_put(json, "end", finding->is_undated ? json_null() : json_time(hours->to_s));
    json_put(json, "on_oxygen_percent", json_measure(100 * finding->on_oxygen_share, 0));

    struct news news = {type->notice, stage, .data = json_pack("{so}", "beyond_limit", json)};
    if (stage == STAGE_OPENED && !finding->is_undated)
        news.since_s = hours->from_s;
    SAY(&news, "%s%s was about %.0f%s, %s of %g%s, ",
        stage == STAGE_ESCALATED ? "Getting worse: " : "", WORDS[finding->limit].name,
        round(hours->median), signal->unit, WORDS[finding->limit].beyond, finding->limit_value,
        signal->unit);
    if (finding->is_undated)
        SAY(&news, "for %.0f min or more %s, while the gateway had lost the time.",
            hours->measured_s / MINUTE_S,
            words_for_bounds(finding->not_before_s, (double)hours->to_s).text);
    else
        SAY(&news, "from %s to %s.", words_for_moment(hours->from_s).text,
            words_for_moment(hours->to_s).text);
    if (!isnan(finding->on_oxygen_share))
        SAY(&news, " The oxygen was seen in use for %.0f%% of that time.",
            round(100 * finding->on_oxygen_share));
    SAY(&news, " This is no emergency alarm; check on the patient.");
    return news;
}

struct news news_of_oximetry_ending(enum oximetry_limit limit, const struct oximetry_spell *spell,
                                    enum episode_outcome outcome)
{
    struct news news = {oximetry_limit_types[limit].notice,
                        outcome == OUTCOME_RECOVERED ? STAGE_RESOLVED : STAGE_CLOSED,
                        .outcome = episode_outcome_names[outcome]};
    const char *name = WORDS[limit].name;
    if (outcome == OUTCOME_RECOVERED)
        SAY(&news, "%s is back %s, on %d days of readings in a row: it", name,
            oximetry_limit_types[limit].side == LIMIT_UNDER ? "up" : "down", SPELL_CLEAR_SLOTS);
    else if (outcome == OUTCOME_WITHIN_LIMITS)
        SAY(&news, "Closed without recovery, as the target has been changed: %s", name);
    else
        SAY(&news,
            "Closed without recovery, as the oximeter is no longer worn at that time of day: %s",
            name);
    SAY(&news, " last stayed %s on %s.", WORDS[limit].beyond, words_for_day(spell->seen.day).text);
    return news;
}
