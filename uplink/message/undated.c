/* What was measured in boots during which the gateway never learnt the time. */
#include "base/civil.h"
#include "uplink/message/news.h"

static json_t *stretch_json(const struct undated_stretch *stretch)
{
    json_t *json = json_object();
    json_put(json, "rate_bpm", json_measure(stretch->rate_bpm, 1));
    json_put(json, "usual_bpm", json_measure(stretch->usual_bpm, 1));
    json_put(json, "not_before",
             isnan(stretch->not_before_s) ? json_null()
                                          : json_time((int64_t)stretch->not_before_s));
    json_put(json, "not_after", json_time((int64_t)ceil(stretch->not_after_s)));
    json_put(json, "duration_h", json_measure(stretch->measured_s / HOUR_S, 2));
    return json;
}

json_t *message_undated_rates(const struct sender *sender, const struct undated_stretch *stretches,
                              size_t count)
{
    const struct undated_stretch *last = &stretches[count - 1];
    struct heading heading = {
        .type = "undated_rates",
        .topic = TOPIC_SUMMARY,
        .id = uuid_named("%s/undated_rates/%.0f", sender->id_seed, last->not_after_s),
    };
    json_t *list = json_array();
    double lowest_bpm = NAN, highest_bpm = NAN;
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, stretch_json(&stretches[i]));
        lowest_bpm = fmin(lowest_bpm, stretches[i].rate_bpm);
        highest_bpm = fmax(highest_bpm, stretches[i].rate_bpm);
    }
    if (to_tenths(lowest_bpm) == to_tenths(highest_bpm))
        SAY(&heading, "A breathing rate of %.1f/min was", to_tenths(lowest_bpm));
    else
        SAY(&heading, "Breathing rates from %.1f to %.1f/min were", to_tenths(lowest_bpm),
            to_tenths(highest_bpm));
    SAY(&heading, " measured while the gateway did not know the time, %s.",
        words_for_bounds(stretches[0].not_before_s, last->not_after_s).text);
    return envelope_wrap(sender, &heading, json_pack("{so}", "stretches", list));
}

struct news news_of_undated_rate(const struct sender *sender, const struct undated_stretch *stretch,
                                 double limit_bpm)
{
    struct news news = {
        NOTICE_UNDATED_RATE,
        STAGE_OPENED,
        .data = stretch_json(stretch),
        .id = uuid_named("%s/undated_rise/%.0f", sender->id_seed, stretch->not_after_s),
    };
    WRITE(news.name, "%s", news.id.text); /* so the notice has the id of its one message */
    SAY(&news, "The breathing rate was %.1f/min, ", to_tenths(stretch->rate_bpm));
    if (isnan(limit_bpm))
        SAY(&news, "raised against a usual rate of at most %.1f/min",
            to_tenths(stretch->usual_bpm));
    else
        SAY(&news, "%s the limit of %g/min",
            to_tenths(stretch->rate_bpm) < limit_bpm ? "under" : "at or above", limit_bpm);
    SAY(&news,
        ", at some time %s. The gateway had lost the time, so it cannot say when, or whether this "
        "has ended.",
        words_for_bounds(stretch->not_before_s, stretch->not_after_s).text);
    return news;
}
