#include "cli/ventilator/summary.h"

#include <math.h>

#include "cli/ventilator/display.h"
#include "report/chart/document.h"
#include "uplink/json.h"

static double mean_delay_s(const struct infant_score *score)
{
    return score->prompt ? score->prompt_delay_s / score->prompt : NAN;
}

static void print_text(const struct session *session)
{
    printf("\nBreaths in %.0f s:", session->rig.time_s);
    for (int cause = BREATH_TRIGGERED; cause < BREATH_CAUSES; cause++)
        printf(" %d %s%s", session->ventilator.breaths[cause], breath_cause_names[cause],
               cause + 1 < BREATH_CAUSES ? "," : ".\n");
    if (!session->simulated)
        return;
    const struct infant_score *score = &session->score;
    printf("Efforts: %d, of which %d began while listening and %d triggered within 100 ms",
           (int)score->efforts, score->heard, score->prompt);
    if (score->prompt)
        printf(" (mean %.0f ms)", 1000 * mean_delay_s(score));
    printf(".\nFalse triggers: %d of %d.\n", score->false_triggers, score->triggers);
}

static json_t *score_json(const struct infant_score *score)
{
    return json_pack("{si si si so si si}", "efforts", (int)score->efforts,
                     "efforts_while_listening", score->heard, "triggered_within_100_ms",
                     score->prompt, "mean_delay_s", json_measure(mean_delay_s(score), 3),
                     "triggers", score->triggers, "false_triggers", score->false_triggers);
}

static json_t *session_json(const struct session *session)
{
    const struct ventilator *ventilator = &session->ventilator;
    json_t *breaths = json_object();
    for (int cause = BREATH_TRIGGERED; cause < BREATH_CAUSES; cause++)
        json_put(breaths, breath_cause_names[cause], json_integer(ventilator->breaths[cause]));
    json_t *alarms = json_object();
    for (int alarm = 0; alarm < SESSION_ALARMS; alarm++)
        json_put(alarms, display_alarm_name(alarm), json_integer(session->alarm_counts[alarm]));
    json_t *document = json_object();
    json_put(document, "duration_s", json_measure(session->rig.time_s, 2));
    json_put(document, "zeroed", json_boolean(session->zeroed));
    json_put(document, "rate_bpm", json_measure(ventilator->rate_bpm, 1));
    json_put(document, "pip_cmh2o", json_measure(ventilator->last.pip_cmh2o, 1));
    json_put(document, "peep_cmh2o", json_measure(ventilator->last.peep_cmh2o, 1));
    json_put(document, "leak_l_min", json_measure(ventilator->last.leak_l_min, 2));
    json_put(document, "breaths", breaths);
    json_put(document, "alarms", alarms);
    json_put(document, "simulation",
             session->simulated ? score_json(&session->score) : json_null());
    return document;
}

void ventilator_summary_print(const struct session *session)
{
    if (session->format == FORMAT_TEXT)
        print_text(session);
    else if (session->format == FORMAT_JSON)
        print_json(session_json(session));
}

bool ventilator_summary_plot(const struct session *session, const char *path, struct error *error)
{
    struct chart charts[DISPLAY_CHARTS];
    display_charts(session, charts);
    return chart_save(path,
                      session->simulated ? "Ventilator, simulated infant" : "Ventilator bench",
                      charts, DISPLAY_CHARTS, error);
}
