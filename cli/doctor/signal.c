/* doctor's checks of what the sensor measures: now, and when it was set up. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "cli/client.h"
#include "cli/doctor/checklist.h"
#include "dsp/oxygen/monitor.h"
#include "storage/open.h"
#include "storage/setups.h"

#define RUN_SETUP "Run breathctl setup."

static const struct channel_settings *signal_of(const struct checklist *checklist)
{
    return &checklist->config->sensor.channels[ROLE_SIGNAL];
}

static bool has_oxygen_sensor(const struct checklist *checklist)
{
    return checklist->config->profile == PROFILE_OXYGEN &&
           checklist->config->source == SOURCE_SENSOR;
}

static bool is_in_state(const json_t *phase, enum therapy_state state)
{
    return strcmp(json_get_text(phase, "state"), therapy_state_names[state]) == 0;
}

static bool has_reason(const json_t *phase, enum phase_reason reason)
{
    return strcmp(json_get_text(phase, "reason"), phase_reason_name(reason)) == 0;
}

/* NULL if it cannot be read, which the check of the database reports. */
static struct store *open_store(const struct checklist *checklist)
{
    struct error ignored;
    return store_open_read_only(checklist->config->storage.database, &ignored);
}

static bool has_seen_breathing(const struct checklist *checklist)
{
    if (json_is_object(json_object_get(checklist->status, "last_rate")))
        return true;
    AUTO(store_close) struct store *store = open_store(checklist);
    return store && store_has_seen_breathing(store);
}

void check_level(struct checklist *checklist)
{
    const json_t *phase = client_current_phase(checklist->status);
    const struct channel_settings *signal = signal_of(checklist);
    double reading = channel_reading(signal, json_get_number(phase, "level_pa"));
    const char *unit = channel_reading_unit(signal);
    if (isnan(reading))
        checklist_note(checklist, "level", GRADE_SKIPPED, NULL, "No oxygen sensor is being read.");
    else if (has_reason(phase, REASON_CLIPPED) && is_in_state(phase, THERAPY_UNUSABLE))
        checklist_note(checklist, "level", GRADE_FAILED,
                       "Check its supply and wiring, and that neither port is blocked or open.",
                       "The sensor is at the end of its range, at or past %.0f %s.", reading, unit);
    else if (channel_is_off_rest(signal, reading))
        checklist_note(checklist, "level", GRADE_FAILED,
                       "Check its output wire, and that neither port is blocked or open.",
                       "The sensor rests at %.1f %s, far from its offset of %.1f.", reading, unit,
                       signal->offset);
    else if (strcmp(unit, "mV") == 0 && signal->gain == 0)
        checklist_note(checklist, "level", GRADE_WARNING, RUN_SETUP,
                       "The sensor rests at %.1f mV. It has no gain, so sizes are not in Pa.",
                       reading);
    else
        checklist_note(checklist, "level", GRADE_OK, NULL,
                       "The sensor rests at %.1f %s, and its offset is %.1f.", reading, unit,
                       signal->offset);
}

/* The margin is given once the machine is learnt, or has had its time to show. */
static bool may_be_machine(const struct checklist *checklist, const json_t *phase)
{
    return has_oxygen_sensor(checklist) &&
           checklist->config->oxygen.supply == SUPPLY_CONCENTRATOR &&
           !json_is_true(json_object_get(phase, "machine_learnt")) &&
           isnan(json_get_number(phase, "margin"));
}

static void check_breaths(struct checklist *checklist, const json_t *phase)
{
    double breath_pa = json_get_number(phase, "amplitude_pa");
    double margin = json_get_number(phase, "margin");
    char size[96] = "";
    if (!isnan(breath_pa))
        snprintf(size, sizeof size, " A breath is %.1f Pa, with a margin of %.1f.", breath_pa,
                 margin);
    if (!isnan(breath_pa) && isnan(margin))
        snprintf(size, sizeof size, " A breath is %.1f Pa.", breath_pa);
    enum grade grade = GRADE_OK;
    const char *remedy = NULL;
    if (breath_pa > MAX_BREATH_PA) {
        grade = GRADE_FAILED;
        remedy = "No breath is so large: sensor.gain or sensor.unit is wrong. " RUN_SETUP;
    } else if (may_be_machine(checklist, phase)) {
        grade = GRADE_WARNING;
        remedy =
            "The machine is not learnt yet, so this may be its rhythm. Try again in 5 minutes.";
    } else if (margin < OXYGEN_GOOD_MARGIN) {
        grade = GRADE_WARNING;
        remedy = "That is little over the machine. Move the tap nearer the patient.";
    }
    checklist_note(checklist, "signal", grade, remedy,
                   "Breathing at %.1f/min, with quality %.2f.%s",
                   json_get_number(phase, "rate_bpm"), json_get_number(phase, "quality"), size);
}

/* A sensor that is not plumbed, or whose gain is far too small, looks like a machine that is off.
 */
static void check_without_breaths(struct checklist *checklist, const json_t *phase)
{
    if (has_oxygen_sensor(checklist) && !has_seen_breathing(checklist))
        checklist_note(
            checklist, "signal", GRADE_FAILED,
            "Connect the patient, and run breathctl setup to check the plumbing and gain.",
            "No breathing has ever been seen here. The machine seems %s.",
            json_get_text(phase, "state"));
    else
        checklist_note(checklist, "signal", GRADE_WARNING,
                       "Connect the patient for a minute, and try again. If they are connected, "
                       "check the taps.",
                       "No breathing is seen: the machine seems %s.",
                       json_get_text(phase, "state"));
}

void check_signal(struct checklist *checklist)
{
    if (checklist_faults(checklist, "signal",
                         FAULTS("sensor_stuck", "sensor_saturated", "signal_unusable",
                                "cannot_hear", "machine_like", "rate_too_constant")))
        return;
    const json_t *phase = client_current_phase(checklist->status);
    const char *reason = json_get_text(phase, "reason");
    if (!phase)
        checklist_note(checklist, "signal", GRADE_SKIPPED, NULL, "There is no phase to judge by.");
    else if (!isnan(json_get_number(phase, "rate_bpm")))
        check_breaths(checklist, phase);
    else if (has_reason(phase, REASON_CANNOT_HEAR))
        checklist_note(checklist, "signal", GRADE_FAILED, "Move the tap nearer the patient.",
                       "The machine's ripple of %.0f Pa would hide the patient's breaths.",
                       json_get_number(phase, "machine_pa"));
    else if (is_in_state(phase, THERAPY_UNUSABLE))
        checklist_note(
            checklist, "signal", GRADE_FAILED,
            "Look at it with breathctl watch, and check the sensor's wiring and both of its ports.",
            "The last phase was unusable (%s).", reason);
    else if (is_in_state(phase, THERAPY_IN_USE))
        checklist_note(checklist, "signal", GRADE_WARNING,
                       "Have the patient breathe quietly for a minute, and try again.",
                       "The patient is connected, but the last phase gave no rate (%s).", reason);
    else
        check_without_breaths(checklist, phase);
}

static bool is_same_sensor(const struct checklist *checklist, const struct setup_record *record)
{
    const struct channel_settings *signal = signal_of(checklist);
    double gain = isnan(record->gain) ? 0 : record->gain;
    return strcasecmp(record->device, signal->device) == 0 &&
           strcasecmp(record->channel, signal->channel) == 0 &&
           fabs(gain - signal->gain) <= 1e-3 * gain && record->inverted == signal->invert &&
           strcmp(record->response, sensor_response_names[checklist->config->oxygen.response]) == 0;
}

void check_setup(struct checklist *checklist)
{
    AUTO(store_close) struct store *store = open_store(checklist);
    struct setup_record record;
    if (checklist->config->profile != PROFILE_OXYGEN || checklist->config->source > SOURCE_SENSOR)
        checklist_note(checklist, "setup", GRADE_SKIPPED, NULL, "It is for an oxygen sensor.");
    else if (!store || !store_last_setup(store, &record))
        checklist_note(checklist, "setup", GRADE_WARNING, RUN_SETUP,
                       "The installation has not been checked for this patient.");
    else if (!record.passed)
        checklist_note(checklist, "setup", GRADE_FAILED, record.advice, "%s",
                       setup_record_words(&record).text);
    else if (!is_same_sensor(checklist, &record))
        checklist_note(checklist, "setup", GRADE_WARNING, RUN_SETUP,
                       "%s The sensor's settings have changed since.",
                       setup_record_words(&record).text);
    else
        checklist_note(checklist, "setup", GRADE_OK, NULL, "%s", setup_record_words(&record).text);
}
