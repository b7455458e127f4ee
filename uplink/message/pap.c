/* CPAP and bilevel reports. */
#include "uplink/message/pap.h"

#include "base/civil.h"
#include "uplink/message/envelope.h"

static const char *const SPAN_NAMES[] = {
    [PAP_SPAN_INTERVAL] = "interval",
    [PAP_SPAN_NIGHT] = "night",
};

static double per_hour(const struct pap_report *report, int events)
{
    return report->observed_s > 0 ? events * (double)HOUR_S / report->observed_s : NAN;
}

static void say_report(struct heading *heading, const struct sender *sender,
                       const struct pap_report *report, enum pap_span span)
{
    int clock_s;
    struct words day = words_for_day(civil_local_day(llround(report->start_s), &clock_s));
    if (span == PAP_SPAN_NIGHT)
        SAY(heading, "Night of %s: ", day.text);
    else
        SAY(heading,
            "%.0f min from %02d:%02d on %s: ", (report->end_s - report->start_s) / MINUTE_S,
            clock_s / HOUR_S, clock_s % HOUR_S / MINUTE_S, day.text);
    if (!(report->observed_s > 0)) {
        SAY(heading, "no therapy was observed.");
        return;
    }

    if (span == PAP_SPAN_NIGHT)
        SAY(heading, "%.1f h of therapy", report->observed_s / HOUR_S);
    else
        SAY(heading, "%.0f min of therapy", report->observed_s / MINUTE_S);
    if (span == PAP_SPAN_NIGHT && sender->prescribed_h > 0)
        SAY(heading, " against the %s %g h", sender->hours_are_default ? "default" : "prescribed",
            sender->prescribed_h);
    SAY(heading, ", with %.1f apneas and hypopneas an hour",
        to_tenths(per_hour(report, report->apneas + report->hypopneas)));
    if (report->unusual_leak_s >= MINUTE_S)
        SAY(heading, ", and an unusual leak for %.0f min", report->unusual_leak_s / MINUTE_S);
    SAY(heading, ".");
}

json_t *message_pap_report(const struct sender *sender, const struct pap_report *report,
                           enum pap_span span)
{
    struct heading heading = {
        .type = "pap_report",
        .topic = TOPIC_SUMMARY,
        .id = uuid_named("%s/pap/%s/%lld", sender->id_seed, SPAN_NAMES[span],
                         llround(report->start_s)),
    };
    say_report(&heading, sender, report, span);

    double observed_share = report->observed_s / (report->end_s - report->start_s);
    json_t *data = json_object();
    json_put(data, "span", json_text(SPAN_NAMES[span]));
    json_put(data, "start", json_time(llround(report->start_s)));
    json_put(data, "end", json_time(llround(report->end_s)));
    json_put(data, "observed_h", json_measure(report->observed_s / HOUR_S, 3));
    json_put(data, "prescribed_h", json_prescription(sender));
    json_put(data, "unobserved_percent", json_measure(100 * fmax(0, 1 - observed_share), 1));
    json_put(data, "apneas", json_integer(report->apneas));
    json_put(data, "hypopneas", json_integer(report->hypopneas));
    json_put(data, "ahi", json_measure(per_hour(report, report->apneas + report->hypopneas), 1));
    json_put(data, "apnea_index", json_measure(per_hour(report, report->apneas), 1));
    json_put(data, "hypopnea_index", json_measure(per_hour(report, report->hypopneas), 1));
    json_put(data, "rate_bpm", json_measure(report->rate_bpm, 1));
    json_put(data, "mean_rate_bpm", json_measure(report->mean_rate_bpm, 1));
    json_put(data, "ie_ratio", json_measure(report->ie_ratio, 2));
    json_put(data, "tidal_volume_l", json_measure(report->tidal_volume_l, 3));
    json_put(data, "pressure_cmh2o", json_measure(report->pressure_cmh2o, 1));
    json_put(data, "leak_l_s", json_measure(report->leak_l_s, 3));
    json_put(data, "leak_coefficient", json_measure(report->leak_coefficient, 5));
    json_put(data, "unusual_leak_s", json_measure(report->unusual_leak_s, 0));
    return envelope_wrap(sender, &heading, data);
}

json_t *json_adherence(const struct adherence *adherence)
{
    int best = adherence->best_long_nights;
    int latest = adherence->latest_long_nights;
    json_t *object = json_object();
    json_put(object, "first_night", json_text(civil_date_text(adherence->first_night).text));
    json_put(object, "nights", json_integer(adherence->nights));
    json_put(object, "nights_4h", json_integer(adherence->long_nights));
    json_put(object, "nights_unknown", json_integer(adherence->unknown_nights));
    json_put(object, "best_30_first_night",
             json_text(civil_date_text(adherence->best_first_night).text));
    json_put(object, "best_30_nights_4h", json_integer(best));
    json_put(object, "best_30_percent", json_measure(adherence_percent(adherence, best), 1));
    json_put(object, "last_30_nights_4h", json_integer(latest));
    json_put(object, "last_30_percent", json_measure(adherence_percent(adherence, latest), 1));
    json_put(object, "target_percent", json_integer(ADHERENCE_TARGET_PERCENT));
    json_put(object, "outcome", json_text(adherence_outcome_names[adherence_outcome(adherence)]));
    return object;
}

void message_add_adherence(json_t *message, const struct adherence *adherence)
{
    char text[ADHERENCE_TEXT_SIZE];
    adherence_describe(text, adherence);
    json_put(json_object_get(message, "data"), "adherence", json_adherence(adherence));
    json_put(message, "sentence",
             json_sprintf("%s Adherence: %s", json_get_text(message, "sentence"), text));
}
