#include "cli/setup/flow.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/setup/datasheet.h"
#include "cli/setup/dialog.h"
#include "cli/setup/reader.h"

#define KEY "sensor.channels.oxygen_flow."
#define OR_WITHOUT " To go without it, add --flow-device none."

static const char NONE[] = "none", KEEP[] = "as in the config";

static const struct channel_settings *flow_of(const struct setup_session *session)
{
    return &session->config.sensor.channels[ROLE_OXYGEN_FLOW];
}

static const struct surveyed_channel *find_configured(const struct setup_session *session,
                                                      const struct survey *survey)
{
    const struct channel_settings *flow = flow_of(session);
    for (size_t i = 0; flow->device[0] && i < survey->count; i++)
        if (survey_is_named(&survey->channels[i], flow->device, flow->channel))
            return &survey->channels[i];
    return NULL;
}

static void keep_candidates(struct survey *survey, const struct setup_flags *flags,
                            const struct surveyed_channel *pressure)
{
    size_t kept = 0;
    for (size_t i = 0; i < survey->count; i++) {
        const struct surveyed_channel *found = &survey->channels[i];
        if (!survey_is_named(found, pressure->id, pressure->channel) &&
            (flags->flow_channel || !strchr(found->channel, '-')) &&
            survey_is_named(found, flags->flow_device ? flags->flow_device : "",
                            flags->flow_channel ? flags->flow_channel : ""))
            survey->channels[kept++] = *found;
    }
    survey->count = kept;
}

/* `chosen` starts as the usual answer. NULL is none. */
static bool ask_channel(const struct survey *survey, const struct surveyed_channel **chosen,
                        struct error *error)
{
    dialog_list_channels(survey);
    char usual[24];
    snprintf(usual, sizeof usual, "%td", *chosen ? *chosen - survey->channels + 1 : 0);
    size_t number;
    if (!dialog_ask_number("Which is the flow sensor? Give 0 for none.", usual, 0, survey->count,
                           &number, error))
        return false;
    *chosen = number > 0 ? &survey->channels[number - 1] : NULL;
    return true;
}

static bool set_curve(struct setup_session *session, const char *text, struct error *error)
{
    struct sensor_curve curve;
    if (!datasheet_flow(text, &curve, error))
        return false;
    char list[RECEIVER_URL_SIZE] = "[";
    for (size_t i = 0; i < curve.count; i++)
        text_append(list, sizeof list, "{reading: %g, l_min: %g}%s", curve.points[i].reading,
                    curve.points[i].value, i + 1 < curve.count ? ", " : "]");
    struct channel_settings now = *flow_of(session);
    return session_set_number(session, KEY "gain", now.gain, 0, error) &&
           session_set_number(session, KEY "offset", now.offset, 0, error) &&
           (!now.invert || session_set_word(session, KEY "invert", "false", error)) &&
           session_set_word(session, KEY "curve", list, error);
}

static bool ask_curve(struct setup_session *session, struct error *error)
{
    bool is_known = flow_of(session)->curve.count > 0 || flow_of(session)->gain != 0;
    if (session->flags.flow_curve)
        return set_curve(session, session->flags.flow_curve, error) ||
               FAIL_AT(error, "--flow-curve");
    if (session->flags.batch)
        return is_known || FAIL(error, "--flow-curve is needed for the flow sensor");
    dialog_say("Take the flow sensor's data sheet. For each flow that it lists, give the L/min and "
               "the mV that reach the ADC.");
    for (struct typed_answer answer; dialog_ask(
             &answer, "Its curve, such as 0=600 5=2200 10=3000:", is_known ? KEEP : "", error);) {
        if ((is_known && strcmp(answer.text, KEEP) == 0) || set_curve(session, answer.text, error))
            return true;
        dialog_say("That will not do: %s.", error->text);
    }
    return false;
}

static bool set_none(struct setup_session *session, struct error *error)
{
    return !session_has_flow(session) || session_set_text(session, KEY "device", "", error);
}

bool flow_choose(struct setup_session *session, const struct surveyed_channel *pressure,
                 struct error *error)
{
    const struct setup_flags *flags = &session->flags;
    if (flags->flow_device && strcasecmp(flags->flow_device, NONE) == 0)
        return set_none(session, error);
    AUTO(free) struct survey *survey = memory_new(1, sizeof *survey);
    if (!reader_survey(session, survey, error))
        return false;
    keep_candidates(survey, flags, pressure);
    bool is_named = flags->flow_device || flags->flow_channel;
    bool is_wanted = is_named || flags->flow_curve;
    const struct surveyed_channel *chosen = find_configured(session, survey);
    if (!chosen && (is_wanted || !flags->batch))
        chosen = survey_likeliest_flow(survey, pressure);
    if (!chosen && is_named && survey->count > 0)
        chosen = survey->channels;
    if (!chosen && is_wanted)
        return FAIL(error, "no input fits the flow sensor's flags; breathctl sensors lists them");
    if (!chosen && session_has_flow(session)) {
        session_fail(session, "flow_sensor",
                     "Check the wires to its ADC, and its overlay in config.txt." OR_WITHOUT,
                     "The config's flow sensor, on %s, is not there.", flow_of(session)->device);
        return true;
    }
    if (chosen && !is_named && !flags->batch && !ask_channel(survey, &chosen, error))
        return false;
    if (!chosen)
        return set_none(session, error);
    if (!session_set_text(session, KEY "device", chosen->device, error) ||
        !session_set_text(session, KEY "channel", chosen->channel, error) ||
        !ask_curve(session, error))
        return false;
    text_copy(session->record.flow_device, sizeof session->record.flow_device, chosen->device);
    dialog_mark("ok", "The flow sensor is on %s %s.", chosen->device, chosen->channel);
    return true;
}

static void fail_without_readings(struct setup_session *session, const char *failure)
{
    session_fail(session, "flow_sensor",
                 "Check its supply and its output wire, and its curve against breathctl "
                 "sensors." OR_WITHOUT,
                 "The flow sensor gives no flow: %s.",
                 failure[0] ? failure : "its readings are outside its curve");
}

void flow_check_rest(struct setup_session *session, double l_min, const char *failure)
{
    if (!session_has_flow(session))
        return;
    if (isnan(l_min))
        fail_without_readings(session, failure);
    else if (fabs(l_min) >= NO_FLOW_L_MIN)
        session_fail(session, "flow_sensor",
                     "Check that the machine is off. Then take the mV that breathctl sensors shows "
                     "as the curve's point for 0 L/min." OR_WITHOUT,
                     "The flow sensor gives %.1f L/min with the machine off.", l_min);
    else
        dialog_mark("ok", "The flow sensor gives no flow with the machine off.");
}

bool flow_ask_meter(struct setup_session *session, struct error *error)
{
    double *l_min = &session->flags.flow_meter_l_min;
    if (!session_has_flow(session) || session->flags.batch || *l_min > 0)
        return true;
    for (struct typed_answer answer;
         dialog_ask(&answer, "What does the machine's flow meter show, in L/min?", NONE, error);) {
        if (strcmp(answer.text, NONE) == 0 || datasheet_l_min(answer.text, l_min))
            return true;
        dialog_say("Give a number above 0, to %d.", MAX_FLOW_L_MIN);
    }
    return false;
}

void flow_check_running(struct setup_session *session, const struct oxygen_view *view)
{
    if (!session_has_flow(session))
        return;
    double l_min = view->flow_l_min, meter_l_min = session->flags.flow_meter_l_min;
    bool may_be_demand_valve = session->flags.response >= 0 && isnan(session->record.machine_pa);
    session->record.flow_l_min = l_min;
    if (view->flow_signal == FLOW_MISSING)
        fail_without_readings(session, "");
    else if (l_min < NO_FLOW_L_MIN && may_be_demand_valve)
        session_warn(session, "With the patient on, look for its pulses in breathctl watch.",
                     "No oxygen flows on the empty tube, so the flow sensor was not checked.");
    else if (view->flow_signal == FLOW_UNRELATED || l_min < NO_FLOW_L_MIN)
        session_fail(session, "flow_sensor",
                     "Check its output wire, and that it is in line at the machine's outlet with "
                     "its arrow towards the patient." OR_WITHOUT,
                     "The flow sensor does not show the machine.");
    else if (meter_l_min == 0)
        session_warn(session, "Compare that with the machine's flow meter.",
                     "The flow sensor gives %.1f L/min, but nobody checked that.", l_min);
    else if (fabs(l_min - meter_l_min) > oxygen_flow_tolerance_l_min(meter_l_min))
        session_fail(session, "wrong_flow",
                     "Check its curve against the data sheet and any divider, and look for a leak "
                     "before it." OR_WITHOUT,
                     "The flow sensor gives %.1f L/min, and the machine's meter %g.", l_min,
                     meter_l_min);
    else
        dialog_mark("ok", "The flow sensor gives %.1f L/min, and the machine's meter %g.", l_min,
                    meter_l_min);
}
