/* doctor's checks of what is plugged in. While the daemon runs, it holds the devices and is asked.
 */
#include <math.h>
#include <poll.h>
#include <string.h>

#include "cli/doctor/exam.h"
#include "hal/iio/sensor.h"
#include "hal/modbus/map.h"

enum {
    SENSOR_TIMEOUT_MS = 20000 /* the source gives up on a silent device well before this */
};

/* Compressors turn up to about 38 times a second, and must not fold down to under 1 Hz. */
static const double SAFE_RATE_HZ = 45;

static void try_sensor(struct exam *exam)
{
    struct error error = {"no samples came"};
    enum sensor_role roles[BLOCK_MAX_CHANNELS];
    size_t count = config_sensor_roles(exam->config, roles, &error);
    AUTO(source_close)
    struct source *source =
        count ? sensor_open(&exam->config->sensor, roles, count, 0.2, &error) : NULL;
    enum source_result result = source ? SOURCE_AGAIN : SOURCE_FAILED;
    struct block block;
    while (result == SOURCE_AGAIN &&
           poll(&(struct pollfd){source->fd, POLLIN}, 1, SENSOR_TIMEOUT_MS) > 0)
        result = source_read(source, &block, &error);
    if (result == SOURCE_BLOCK)
        exam_note(exam, "sensor", GRADE_OK, NULL, "%s.", sensor_description(source));
    else
        exam_note(exam, "sensor", GRADE_FAILED,
                  "Check its wiring, and compare the config with breathctl sensors.", "%s.",
                  error.text);
}

void check_sensor(struct exam *exam)
{
    const json_t *source = json_object_get(exam->status, "source");
    double gaps = json_get_number(source, "gaps");
    double minutes = json_get_number(exam->status, "uptime_s") / 60;
    if (exam->config->source == SOURCE_NOT_SET)
        exam_note(exam, "sensor", GRADE_SKIPPED, NULL, "None is set.");
    else if (exam->config->source != SOURCE_SENSOR)
        exam_note(exam, "sensor", GRADE_WARNING,
                  "Set sensor.device before a patient depends on it.",
                  "A recording or a simulation stands in for it.");
    else if (!exam->status)
        try_sensor(exam);
    else if (exam_faults(exam, "sensor", FAULTS("sensor_lost")))
        return;
    else if (!json_is_true(json_object_get(source, "sampling")))
        exam_note(exam, "sensor", GRADE_WARNING, "Try again in a moment.", "It is being opened.");
    else if (gaps > 1 + minutes / 10) /* a gap can void a phase, so one in twenty phases is many */
        exam_note(exam, "sensor", GRADE_WARNING, "Lower sensor.rate_hz, or shorten the cable.",
                  "Samples were lost %.0f times in %.0f minutes.", gaps, ceil(minutes));
    else if (exam->config->profile == PROFILE_OXYGEN &&
             json_get_number(source, "rate_hz") < SAFE_RATE_HZ)
        exam_note(
            exam, "sensor", GRADE_WARNING,
            "Raise sensor.rate_hz to 50 or more, unless the sensor filters that tone out itself.",
            "%s; so slowly that the compressor's tone may pass for breathing.",
            json_get_text(source, "description"));
    else
        exam_note(exam, "sensor", GRADE_OK, NULL, "%s.", json_get_text(source, "description"));
}

void check_signal(struct exam *exam)
{
    if (exam_faults(exam, "signal", FAULTS("sensor_stuck", "sensor_saturated", "signal_unusable")))
        return;
    const json_t *phase = json_object_get(exam->status, "phase");
    const char *state = json_get_text(phase, "state");
    const char *reason = json_get_text(phase, "reason");
    double rate_bpm = json_get_number(phase, "rate_bpm");
    bool sampling =
        json_is_true(json_object_get(json_object_get(exam->status, "source"), "sampling"));
    if (!sampling || !state[0])
        exam_note(exam, "signal", GRADE_SKIPPED, NULL, "There is no phase to judge by.");
    else if (!isnan(rate_bpm))
        exam_note(exam, "signal", GRADE_OK, NULL, "Breathing at %.1f/min, with quality %.2f.",
                  rate_bpm, json_get_number(phase, "quality"));
    else if (strcmp(reason, "learning") == 0)
        exam_note(exam, "signal", GRADE_WARNING, "Try again in a minute.",
                  "The machine's own cycle is being learnt.");
    else if (strcmp(state, therapy_state_names[THERAPY_UNUSABLE]) == 0)
        exam_note(
            exam, "signal", GRADE_FAILED,
            "Look at it with breathctl watch, and check the sensor's wiring and both of its ports.",
            "The last phase was unusable (%s).", reason);
    else if (strcmp(state, therapy_state_names[THERAPY_IN_USE]) == 0)
        exam_note(exam, "signal", GRADE_WARNING,
                  "Have the patient breathe quietly for a minute, and try again.",
                  "The patient is connected, but the last phase gave no rate (%s).", reason);
    else
        exam_note(exam, "signal", GRADE_WARNING,
                  "Connect the patient for a minute, and try again. If they are connected, check "
                  "the taps.",
                  "No breathing is seen: the machine seems %s.", state);
}

static void try_modbus(struct exam *exam)
{
    struct error error;
    struct concentrator_reading reading;
    AUTO(link_free) struct link *link = link_new(&exam->config->modbus.link, &error);
    if (link && map_read(link, &exam->config->modbus, &reading, &error) == LINK_OK)
        exam_note(exam, "modbus", GRADE_OK, NULL,
                  "The concentrator gives every reading of the map.");
    else
        exam_note(exam, "modbus", GRADE_FAILED,
                  "Check that it is on, its cable, and the modbus settings against its manual.",
                  "%s.", error.text);
}

void check_modbus(struct exam *exam)
{
    if (map_is_empty(&exam->config->modbus))
        exam_note(exam, "modbus", GRADE_SKIPPED, NULL, "No registers are set.");
    else if (!exam->status)
        try_modbus(exam);
    else if (exam_faults(exam, "modbus",
                         FAULTS("modbus_lost", "modbus_register", "low_purity", "device_alarm")))
        return;
    else if (json_is_object(json_object_get(exam->status, "concentrator")))
        exam_note(exam, "modbus", GRADE_OK, NULL,
                  "The concentrator gives every reading of the map.");
    else if (json_get_text(exam->status, "modbus_failure")[0])
        exam_note(exam, "modbus", GRADE_WARNING,
                  "If the machine is switched off, that is all it is.", "%s.",
                  json_get_text(exam->status, "modbus_failure"));
    else
        exam_note(exam, "modbus", GRADE_WARNING, "Try again in a moment.",
                  "The first poll is under way.");
}

void check_lamp(struct exam *exam)
{
    const struct lamp_settings *lamp = &exam->config->lamp;
    if ((!lamp->led[0] && lamp->coil < 0) || !exam->status)
        exam_note(exam, "lamp", GRADE_SKIPPED, NULL, "%s",
                  exam->status ? "None is set." : "It needs the daemon.");
    else if (!exam_faults(exam, "lamp", FAULTS("lamp_failed")))
        exam_note(exam, "lamp", GRADE_OK, NULL, "It is %s.",
                  json_is_true(json_object_get(exam->status, "lamp_on")) ? "on" : "off");
}
