#include "daemon/oximeter.h"

#include <math.h>

#include "base/civil.h"
#include "base/text.h"
#include "daemon/journal.h"
#include "uplink/message/envelope.h"

/* A shorter break is a turn in bed or a lost connection, and is not worth a line. */
static const double LOG_BREAK_S = 10 * MINUTE_S;
static const int LOG_FAILURES = 5;

/* A reading that is older than this no longer shows that it is worn. */
static const double WORN_S = 10;

static bool is_stale(struct oximeter *oximeter, const struct oximeter_frame *frame)
{
    const struct patient *patient = oximeter->watch.patient;
    bool stale = frame->date.year && patient->now.trusted &&
                 frame_is_stale(frame, civil_local_day(patient_now_s(patient), NULL));
    if (stale && !oximeter->is_logged_stale)
        journal_log(EVENT_OXIMETER, NULL,
                    "A spot check dated %s is too old to count. If it is new, set the oximeter's "
                    "clock.",
                    civil_date_text(civil_day(frame->date)).text);
    oximeter->is_logged_stale = stale;
    return stale;
}

static void on_reading(void *context, const struct oximeter_frame *frame)
{
    struct oximeter *oximeter = context;
    if (is_stale(oximeter, frame))
        return;
    double spo2_percent = frame->spo2_percent, pulse_bpm = frame->pulse_bpm;
    recorder_add_oximetry(oximeter->recorder, spo2_percent, pulse_bpm);
    if (!signal_is_possible(&signal_catalogue[SIGNAL_SPO2], spo2_percent))
        return;
    oximeter->last =
        (struct last_reading){oximeter->watch.patient->now.steady_s, spo2_percent, pulse_bpm};
    oximeter_watch_note_worn(&oximeter->watch);
}

static void let_go(struct oximeter *oximeter, bool forget)
{
    oximeter_link_free(oximeter->link, forget);
    *oximeter = (struct oximeter){oximeter->loop, oximeter->recorder, oximeter->watch};
}

static bool is_worn(const struct oximeter *oximeter, double within_s)
{
    return oximeter->last.time_s > 0 &&
           oximeter->watch.patient->now.steady_s - oximeter->last.time_s < within_s;
}

static void log_changes(struct oximeter *oximeter, const struct oximeter_link_status *status)
{
    bool worn = is_worn(oximeter, LOG_BREAK_S);
    if (worn != oximeter->is_logged_worn)
        journal_log(EVENT_OXIMETER, NULL, "The oximeter %s.",
                    worn ? "gives readings" : "has given no reading for 10 minutes");
    oximeter->is_logged_worn = worn;
    bool failing = status->failures >= LOG_FAILURES;
    if (failing && !oximeter->is_logged_failing)
        journal_log(EVENT_OXIMETER, NULL, "The oximeter is heard, but cannot be read: %s.",
                    status->problem.text);
    oximeter->is_logged_failing = failing;
}

void oximeter_tick(struct oximeter *oximeter)
{
    struct patient *patient = oximeter->watch.patient;
    const char *address = oximeter->watch.paired.address;
    oximeter_watch_tick(&oximeter->watch);
    if (strcmp(address, oximeter->address) != 0)
        let_go(oximeter, true);
    if (!address[0]) {
        fault_clear(patient, FAULT_BLUETOOTH_LOST);
        return;
    }
    if (!oximeter->link) {
        text_copy(oximeter->address, sizeof oximeter->address, address);
        oximeter->link = oximeter_link_new(oximeter->loop, address, on_reading, oximeter);
    }
    oximeter_link_tick(oximeter->link, patient->now.steady_s);

    const struct oximeter_link_status *status = oximeter_link_status(oximeter->link);
    if (status->state == OXIMETER_NO_BLUETOOTH)
        fault_report(patient, FAULT_BLUETOOTH_LOST, "%s", status->problem.text);
    else if (status->state != OXIMETER_STARTING)
        fault_clear(patient, FAULT_BLUETOOTH_LOST);
    oximeter_watch_note_battery(&oximeter->watch, status->battery_percent, status->is_charging);
    log_changes(oximeter, status);
}

void oximeter_stop(struct oximeter *oximeter)
{
    let_go(oximeter, false);
}

bool oximeter_pair(struct oximeter *oximeter, const char *text, struct error *error)
{
    char address[BLUETOOTH_ADDRESS_SIZE] = "";
    if ((text && !bluetooth_parse_address(text, address, error)) ||
        !oximeter_watch_pair(&oximeter->watch, address, error))
        return false;
    let_go(oximeter, true);
    return true;
}

static json_t *last_reading_json(const struct oximeter *oximeter)
{
    const struct last_reading *last = &oximeter->last;
    if (last->time_s <= 0)
        return json_null();
    return json_pack("{so so so}", "spo2_percent", json_measure(last->spo2_percent, 1), "pulse_bpm",
                     json_measure(last->pulse_bpm, 0), "time",
                     json_time((int64_t)patient_wall_s(oximeter->watch.patient, last->time_s)));
}

json_t *oximeter_json(const struct oximeter *oximeter)
{
    if (!oximeter->link)
        return json_null();
    const struct oximeter_link_status *status = oximeter_link_status(oximeter->link);
    const struct paired_oximeter *paired = &oximeter->watch.paired;
    json_t *json = json_pack("{so ss}", "address", json_text(paired->address), "state",
                             oximeter_state_names[status->state]);
    json_put(json, "problem", json_text(status->problem.text[0] ? status->problem.text : NULL));
    json_put(json, "worn", json_boolean(is_worn(oximeter, WORN_S)));
    json_put(json, "last_reading", last_reading_json(oximeter));
    json_put(json, "last_worn",
             paired->habit.last_s ? json_date(civil_local_day(paired->habit.last_s, NULL))
                                  : json_null());
    json_put(json, "habit_stopped",
             json_boolean(oximeter->watch.patient->notices.of[NOTICE_OXIMETER_UNWORN].open));
    json_put(json, "battery_percent", json_measure(status->battery_percent, 0));
    json_put(json, "charging", json_boolean(status->is_charging));
    return json;
}
