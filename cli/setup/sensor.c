/* setup's first step: which channel the sensor is on, and what its readings mean. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/setup/datasheet.h"
#include "cli/setup/dialog.h"
#include "cli/setup/flow.h"
#include "cli/setup/reader.h"
#include "cli/setup/steps.h"

static const char KEEP[] = "as in the config";

static bool is_configured(const struct setup_session *session, const struct surveyed_channel *found)
{
    const struct channel_settings *signal = session_signal(session);
    return signal->device[0] && survey_is_named(found, signal->device, signal->channel);
}

/* An ADC's differences between two inputs would only crowd the list. A flag can still name one. */
static void keep_candidates(struct survey *survey, const struct setup_session *session)
{
    const struct setup_flags *flags = &session->flags;
    size_t kept = 0;
    for (size_t i = 0; i < survey->count; i++) {
        const struct surveyed_channel *found = &survey->channels[i];
        bool plain =
            !strchr(found->channel, '-') || flags->channel || is_configured(session, found);
        if (found->unit && plain &&
            survey_is_named(found, flags->device ? flags->device : "",
                            flags->channel ? flags->channel : ""))
            survey->channels[kept++] = *found;
    }
    survey->count = kept;
}

/* The config's name fits two chips once a second of the same kind is fitted, at a later address. */
static const struct surveyed_channel *usual_choice(const struct survey *survey,
                                                   const struct setup_session *session)
{
    const struct surveyed_channel *first = NULL;
    for (size_t i = 0; i < survey->count; i++) {
        const struct surveyed_channel *found = &survey->channels[i];
        if (is_configured(session, found) && (!first || strcmp(found->address, first->address) < 0))
            first = found;
    }
    return first ? first : survey_likeliest(survey);
}

static const struct surveyed_channel *
ask_channel(const struct survey *survey, const struct setup_session *session, struct error *error)
{
    const struct surveyed_channel *usual = usual_choice(survey, session);
    dialog_list_channels(survey);
    if (session->flags.batch || survey->count == 1)
        return usual;
    if (strcmp(usual->unit, "mV") == 0)
        dialog_say("Most sensors rest at half their supply. An open input floats near 600 mV.");
    char usual_number[24];
    snprintf(usual_number, sizeof usual_number, "%td", usual - survey->channels + 1);
    size_t number;
    return dialog_ask_number("Which is the sensor?", usual_number, 1, survey->count, &number, error)
               ? &survey->channels[number - 1]
               : NULL;
}

static bool set_scale(struct setup_session *session, double gain, double offset,
                      struct datasheet_span range, struct error *error)
{
    struct channel_settings now = *session_signal(session);
    return session_set_number(session, "sensor.gain", now.gain, gain, error) &&
           session_set_number(session, "sensor.offset", now.offset, offset, error) &&
           session_set_number(session, "sensor.min_reading", now.min_reading, range.low, error) &&
           session_set_number(session, "sensor.max_reading", now.max_reading, range.high, error);
}

/* What the config says of another sensor does not hold for this one. */
static bool set_channel(struct setup_session *session, const struct surveyed_channel *found,
                        struct error *error)
{
    bool same = is_configured(session, found);
    const char *unit = session->flags.unit                         ? session->flags.unit
                       : same || !session_signal(session)->unit[0] ? NULL
                                                                   : "";
    double rate_hz = session->config.sensor.rate_hz;
    return session_set_text(session, "sensor.device", found->device, error) &&
           session_set_text(session, "sensor.channel", found->channel, error) &&
           (!unit || session_set_text(session, "sensor.unit", unit, error)) &&
           (same || set_scale(session, 0, 0, (struct datasheet_span){0}, error)) &&
           (same || found->buffered ||
            session_set_number(session, "sensor.rate_hz", rate_hz,
                               fmin(rate_hz, survey_slow_rate_hz(found)), error));
}

struct span_question {
    const char *flag, *given, *question;
    bool (*parse)(const char *text, struct datasheet_span *span, struct error *error);
};

/* With `optional`, the span stays NAN if the technician gives none. */
static bool ask_span(const struct setup_session *session, struct span_question ask,
                     const char *optional, struct datasheet_span *span, struct error *error)
{
    *span = (struct datasheet_span){NAN, NAN};
    if (ask.given)
        return ask.parse(ask.given, span, error) || FAIL_AT(error, "%s", ask.flag);
    if (session->flags.batch)
        return optional || FAIL(error, "%s is needed, since the sensor is on an ADC", ask.flag);
    for (struct typed_answer answer;
         dialog_ask(&answer, ask.question, optional ? optional : "", error);) {
        struct datasheet_span parsed;
        if (optional && strcmp(answer.text, optional) == 0)
            return true;
        if (ask.parse(answer.text, &parsed, error)) {
            *span = parsed;
            return true;
        }
        dialog_say("That will not do: %s.", error->text);
    }
    return false;
}

static bool ask_pressure(const struct setup_session *session, const char *optional,
                         struct datasheet_span *pa, struct error *error)
{
    struct span_question ask = {"--range", session->flags.range,
                                "Its range, such as -500 to 500 Pa:", datasheet_pressure};
    return ask_span(session, ask, session->flags.output ? NULL : optional, pa, error);
}

/* An output that reaches 0 V or the supply is cut short of them, so that these still are faults. */
static bool scale_voltage(struct setup_session *session, struct error *error)
{
    struct datasheet_span pa, mv;
    if (!ask_pressure(session, session_signal(session)->gain ? KEEP : NULL, &pa, error))
        return false;
    if (isnan(pa.low))
        return true;
    struct span_question ask = {
        "--output", session->flags.output,
        "Its output over that range, such as 10 to 90% of 3.3 V:", datasheet_output};
    if (!ask_span(session, ask, NULL, &mv, error))
        return false;
    double gain = (pa.high - pa.low) / (mv.high - mv.low);
    struct datasheet_span range = {fmax(mv.low, SENSOR_DEAD_MV),
                                   fmin(mv.high, sensor_rail_mv((mv.low + mv.high) / 2))};
    return set_scale(session, gain, mv.low - pa.low / gain, range, error);
}

static bool scale_pressure(struct setup_session *session, struct error *error)
{
    struct datasheet_span pa;
    return ask_pressure(session, session_signal(session)->max_reading ? KEEP : "not known", &pa,
                        error) &&
           (isnan(pa.low) || set_scale(session, 0, 0, pa, error));
}

static void note_sensor(struct setup_session *session, bool analogue)
{
    const struct channel_settings *signal = session_signal(session);
    struct setup_record *record = &session->record;
    text_copy(record->device, sizeof record->device, signal->device);
    text_copy(record->channel, sizeof record->channel, signal->channel);
    record->gain = signal->gain ? signal->gain : NAN;
    if (analogue)
        dialog_mark("ok", "%s %s, at %.4g Pa per mV.", signal->device, signal->channel,
                    signal->gain);
    else
        dialog_mark("ok", "%s %s, which reads in Pa.", signal->device, signal->channel);
}

bool step_choose_sensor(struct setup_session *session, struct error *error)
{
    dialog_heading("1 of 7: the sensor");
    AUTO(free) struct survey *survey = memory_new(1, sizeof *survey);
    if (!reader_survey(session, survey, error))
        return false;
    size_t all = survey->count;
    keep_candidates(survey, session);
    if (survey->count == 0 && all > 0 && (session->flags.device || session->flags.channel))
        return FAIL(error, "no sensor fits --device and --channel; breathctl sensors lists them");
    if (survey->count == 0) {
        session_fail(session, "no_sensor",
                     "Check the four wires to the ADC, and its overlay in config.txt. Then reboot, "
                     "and look for its driver in journalctl -k.",
                     "The gateway has no pressure sensor and no ADC.");
        return true;
    }
    const struct surveyed_channel *found = ask_channel(survey, session, error);
    if (!found || !set_channel(session, found, error))
        return false;
    bool analogue = strcmp(found->unit, "mV") == 0;
    if (!session->flags.batch && !session->flags.range)
        dialog_say("Take the sensor's data sheet. Any unit will do.");
    if (!(analogue ? scale_voltage : scale_pressure)(session, error))
        return false;
    note_sensor(session, analogue);
    return flow_choose(session, found, error);
}
