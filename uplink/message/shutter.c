/* A shutter test, beside the patient's earlier ones. */
#include "uplink/shutter.h"
#include "base/civil.h"
#include "base/stats.h"
#include "uplink/message/envelope.h"

/* Enough for a steady median, and few enough to follow the patient over time. */
enum {
    MAX_EARLIER = 10
};

static json_t *test_json(const struct shutter_test *test)
{
    json_t *json = shutter_test_to_json(test, SHUTTER_JSON_MESSAGE);
    json_put(json, "time", json_time(test->time_s));
    return json;
}

static void say_test(struct heading *heading, const struct shutter_test *test, double usual_pa_s_l)
{
    struct words day = words_for_day(civil_local_day(test->time_s, NULL));
    if (isnan(test->resistance_intercept_pa_s_l))
        SAY(heading, "The shutter test on %s gave no airway resistance", day.text);
    else
        SAY(heading, "Airway resistance on %s was %.0f Pa s/L", day.text,
            round(test->resistance_intercept_pa_s_l));
    if (!isnan(test->resistance_intercept_pa_s_l) && !isnan(usual_pa_s_l))
        SAY(heading, " against the usual %.0f Pa s/L", round(usual_pa_s_l));
    SAY(heading, ", with %d of %d trials accepted.", test->accepted,
        test->accepted + test->rejected);
}

json_t *message_shutter_test(const struct sender *sender, const struct shutter_test *test,
                             const struct shutter_test *earlier, size_t earlier_count)
{
    json_t *history = json_array();
    double resistances[MAX_EARLIER];
    size_t known = 0;
    size_t first = earlier_count > MAX_EARLIER ? earlier_count - MAX_EARLIER : 0;
    for (size_t i = first; i < earlier_count; i++) {
        json_array_append_new(history, test_json(&earlier[i]));
        if (isfinite(earlier[i].resistance_intercept_pa_s_l))
            resistances[known++] = earlier[i].resistance_intercept_pa_s_l;
    }
    double usual_pa_s_l = stats_median(resistances, known);

    struct heading heading = {
        .type = "shutter_test",
        .topic = TOPIC_SUMMARY,
        .id = uuid_named("%s/shutter/%lld", sender->id_seed, (long long)test->time_s),
    };
    say_test(&heading, test, usual_pa_s_l);
    return envelope_wrap(sender, &heading,
                         json_pack("{so so so}", "test", test_json(test), "usual_resistance_pa_s_l",
                                   json_measure(usual_pa_s_l, 0), "earlier", history));
}
