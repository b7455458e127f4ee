/* setup's second step: the sensor's reading and its noise, with the machine off. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/doctor/checklist.h"
#include "cli/setup/dialog.h"
#include "cli/setup/flow.h"
#include "cli/setup/reader.h"
#include "cli/setup/steps.h"
#include "hal/iio/sensor.h"
#include "hal/iio/survey.h"

/* Longer than a turn of the machine, in case it was left on; under the wait for a frozen ADC. */
static const double REST_S = 9;

/* False if the sensor gives no samples. */
static bool listen_at_rest(struct setup_session *session, struct signal_summary *summary,
                           struct error *flow_failure)
{
    AUTO(reader_free) struct setup_reader *reader = reader_new(session, WEARING_MACHINE_OFF);
    while (reader_follow(reader, reader->time_s < REST_S, "Measuring, for %.0f s more.",
                         REST_S - reader->time_s))
        continue;
    if (reader->failed)
        return false;
    *summary = reader->all;
    if (session->flags.rehearse)
        return true;
    if (sensor_flow_failure(reader->source))
        error_set(flow_failure, "%s", sensor_flow_failure(reader->source));
    if (sensor_needs_filter(reader->source))
        session_warn(session, FILTER_ADVICE, "%s. " FILTER_FINDING,
                     sensor_description(reader->source));
    return true;
}

struct other_inputs {
    double own_reading;              /* not cut to the sensor's range */
    struct surveyed_channel resting; /* another input that reads as this one should; or all zero */
};

static struct other_inputs look_at_inputs(const struct setup_session *session, double reading)
{
    const struct channel_settings *signal = session_signal(session);
    struct other_inputs inputs = {reading};
    AUTO(free) struct survey *survey = memory_new(1, sizeof *survey);
    struct error ignored;
    if (!reader_survey(session, survey, &ignored))
        return inputs;
    for (const struct surveyed_channel *found = survey->channels;
         found < survey->channels + survey->count; found++) {
        if (strcmp(found->device, signal->device) != 0 || isnan(found->reading))
            continue;
        if (strcmp(found->channel, signal->channel) == 0)
            inputs.own_reading = found->reading;
        else if (survey_is_live_voltage(found) && !channel_is_off_rest(signal, found->reading))
            inputs.resting = *found;
    }
    return inputs;
}

static void explain_voltage(struct setup_session *session, double reading)
{
    const struct channel_settings *signal = session_signal(session);
    struct other_inputs inputs = look_at_inputs(session, reading);
    double own_mv = inputs.own_reading;
    char advice[200];
    snprintf(advice, sizeof advice, "Choose %s, or move the sensor's output wire to %s.",
             inputs.resting.channel, signal->channel);
    if (inputs.resting.channel[0])
        session_fail(session, "wrong_channel", advice,
                     "%s reads %.0f mV, where the sensor should rest near %.0f mV. %s reads %.0f "
                     "mV, so the sensor seems to be there.",
                     signal->channel, own_mv, signal->offset, inputs.resting.channel,
                     inputs.resting.reading);
    else if (own_mv <= SENSOR_DEAD_MV || own_mv >= sensor_rail_mv(signal->offset))
        session_fail(session, "dead_sensor",
                     "Measure the supply at the sensor's own pins, and check its ground and its "
                     "output wire. If all three are good, replace the sensor.",
                     "%s is at %s (%.0f mV), where the sensor should rest near %.0f mV.",
                     signal->channel, own_mv <= SENSOR_DEAD_MV ? "0 V" : "the supply rail", own_mv,
                     signal->offset);
    else
        session_fail(
            session, "not_at_rest",
            "An input with no wire on it floats near 600 mV: check the output wire. Check "
            "too that the machine is off, and the range and output against the data sheet.",
            "%s reads %.0f mV, where the sensor should rest near %.0f mV.", signal->channel, own_mv,
            signal->offset);
}

bool step_measure_rest(struct setup_session *session, struct error *error)
{
    dialog_heading("2 of 7: at rest");
    dialog_say("The machine must be OFF, with nobody on the cannula. Give the patient their "
               "reserve oxygen for the next five to ten minutes, if they need it.");
    struct typed_answer answer;
    if (!session->flags.batch && !dialog_ask(&answer, "Press Enter when it is off.", "", error))
        return false;
    struct signal_summary summary;
    struct error flow_failure = {""};
    if (!listen_at_rest(session, &summary, &flow_failure))
        return true;

    const struct channel_settings *signal = session_signal(session);
    struct setup_record *record = &session->record;
    double reading = channel_reading(signal, summary_mean_pa(&summary));
    const char *unit = channel_reading_unit(signal);
    text_copy(record->resting_unit, sizeof record->resting_unit, unit);
    if (summary.clipped <= summary.count / 2 && !channel_is_off_rest(signal, reading)) {
        record->resting_level = reading;
        record->noise_pa = summary_rms_pa(&summary);
        dialog_mark("ok", "It rests at %.1f %s, with %.2f Pa of noise.", reading, unit,
                    record->noise_pa);
        flow_check_rest(session, summary_mean_l_min(&summary), flow_failure.text);
        return session_set_number(session, "sensor.offset", signal->offset,
                                  round(reading * 100) / 100, error);
    }
    if (strcmp(unit, "mV") == 0)
        explain_voltage(session, reading);
    else
        session_fail(session, "not_at_rest",
                     "Check that the machine is off. If the driver reports in Pa and not in kPa, "
                     "add --unit Pa. Otherwise replace the sensor.",
                     "The sensor reads %s%.0f Pa, where it should rest near 0.",
                     summary.clipped ? "the end of its range, " : "", reading);
    return true;
}
