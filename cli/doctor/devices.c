/* doctor's checks of what is plugged in. While the daemon runs, it holds the devices and is asked.
 */
#include <math.h>
#include <poll.h>
#include <string.h>

#include "cli/doctor/checklist.h"
#include "hal/iio/sensor.h"
#include "hal/modbus/map.h"
#include "model/notice.h"

enum {
    SENSOR_TIMEOUT_MS = 20000 /* the source gives up on a silent device well before this */
};

/* Compressors turn up to about 38 times a second, and must not fold down to under 1 Hz. */
static const double SAFE_RATE_HZ = 45;

static void try_sensor(struct checklist *checklist)
{
    struct error error = {"no samples came"};
    enum sensor_role roles[BLOCK_MAX_CHANNELS];
    size_t count = config_sensor_roles(checklist->config, roles, &error);
    AUTO(source_close)
    struct source *source =
        count ? sensor_open(&checklist->config->sensor, roles, count, 0.2, &error) : NULL;
    enum source_result result = source ? SOURCE_AGAIN : SOURCE_FAILED;
    struct block block;
    while (result == SOURCE_AGAIN &&
           poll(&(struct pollfd){source->fd, POLLIN}, 1, SENSOR_TIMEOUT_MS) > 0)
        result = source_read(source, &block, &error);
    if (result == SOURCE_BLOCK)
        checklist_note(checklist, "sensor", GRADE_OK, NULL, "%s.", sensor_description(source));
    else
        checklist_note(checklist, "sensor", GRADE_FAILED,
                       "Check its wiring, and compare the config with breathctl sensors.", "%s.",
                       error.text);
    if (result == SOURCE_BLOCK && sensor_flow_failure(source))
        checklist_note(checklist, "flow sensor", GRADE_FAILED,
                       notice_types[FAULT_FLOW_SENSOR_LOST].remedy, "%s.",
                       sensor_flow_failure(source));
}

void check_sensor(struct checklist *checklist)
{
    const json_t *source = json_object_get(checklist->status, "source");
    double gaps = json_get_number(source, "gaps");
    double minutes = json_get_number(checklist->status, "uptime_s") / 60;
    if (checklist->config->source == SOURCE_NOT_SET)
        checklist_note(checklist, "sensor", GRADE_SKIPPED, NULL, "None is set.");
    else if (checklist->config->source != SOURCE_SENSOR)
        checklist_note(checklist, "sensor", GRADE_WARNING,
                       "Set sensor.device before a patient depends on it.",
                       "A recording or a simulation stands in for it.");
    else if (!checklist->status)
        try_sensor(checklist);
    else if (checklist_faults(checklist, "sensor", FAULTS("sensor_lost")))
        return;
    else if (json_is_true(json_object_get(source, "lent")))
        checklist_note(checklist, "sensor", GRADE_FAILED,
                       "Finish that setup, or end it with Ctrl-C.",
                       "breathctl setup has it, so nobody is being monitored.");
    else if (!json_is_true(json_object_get(source, "sampling")))
        checklist_note(checklist, "sensor", GRADE_WARNING, "Try again in a moment.",
                       "It is being opened.");
    else if (gaps > 1 + minutes / 10) /* a gap can void a phase, so one in twenty phases is many */
        checklist_note(checklist, "sensor", GRADE_WARNING,
                       "Lower sensor.rate_hz, or shorten the cable.",
                       "Samples were lost %.0f times in %.0f minutes.", gaps, ceil(minutes));
    else if (json_is_true(
                 json_object_get(json_object_get(checklist->status, "phase"), "needs_filter")))
        checklist_note(checklist, "sensor", GRADE_WARNING, FILTER_ADVICE, "%s. " FILTER_FINDING,
                       json_get_text(source, "description"));
    else if (checklist->config->profile == PROFILE_OXYGEN && !checklist->config->sensor.filtered &&
             !strstr(json_get_text(source, "description"), "averaged") &&
             json_get_number(source, "rate_hz") < SAFE_RATE_HZ)
        checklist_note(
            checklist, "sensor", GRADE_WARNING,
            "Raise sensor.rate_hz to 50 or more, unless the sensor filters that tone out itself.",
            "%s; so slowly that the compressor's tone may pass for breathing.",
            json_get_text(source, "description"));
    else
        checklist_note(checklist, "sensor", GRADE_OK, NULL, "%s.",
                       json_get_text(source, "description"));
}

static void try_modbus(struct checklist *checklist)
{
    struct error error;
    struct concentrator_reading reading;
    AUTO(link_free) struct link *link = link_new(&checklist->config->modbus.link, &error);
    if (link && map_read(link, &checklist->config->modbus, &reading, &error) == LINK_OK)
        checklist_note(checklist, "modbus", GRADE_OK, NULL,
                       "The concentrator gives every reading of the map.");
    else
        checklist_note(
            checklist, "modbus", GRADE_FAILED,
            "Check that it is on, its cable, and the modbus settings against its manual.", "%s.",
            error.text);
}

void check_modbus(struct checklist *checklist)
{
    if (map_is_empty(&checklist->config->modbus))
        checklist_note(checklist, "modbus", GRADE_SKIPPED, NULL, "No registers are set.");
    else if (!checklist->status)
        try_modbus(checklist);
    else if (checklist_faults(
                 checklist, "modbus",
                 FAULTS("modbus_lost", "modbus_register", "low_purity", "device_alarm")))
        return;
    else if (json_is_object(json_object_get(checklist->status, "concentrator")))
        checklist_note(checklist, "modbus", GRADE_OK, NULL,
                       "The concentrator gives every reading of the map.");
    else if (json_get_text(checklist->status, "modbus_failure")[0])
        checklist_note(checklist, "modbus", GRADE_WARNING,
                       "If the machine is switched off, that is all it is.", "%s.",
                       json_get_text(checklist->status, "modbus_failure"));
    else
        checklist_note(checklist, "modbus", GRADE_WARNING, "Try again in a moment.",
                       "The first poll is under way.");
}

void check_lamp(struct checklist *checklist)
{
    const struct lamp_settings *lamp = &checklist->config->lamp;
    if ((!lamp->led[0] && lamp->coil < 0) || !checklist->status)
        checklist_note(checklist, "lamp", GRADE_SKIPPED, NULL, "%s",
                       checklist->status ? "None is set." : "It needs the daemon.");
    else if (!checklist_faults(checklist, "lamp", FAULTS("lamp_failed")))
        checklist_note(checklist, "lamp", GRADE_OK, NULL, "It is %s.",
                       json_is_true(json_object_get(checklist->status, "lamp_on")) ? "on" : "off");
}
