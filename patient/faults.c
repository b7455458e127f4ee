#include "patient/faults.h"

#include <stdarg.h>
#include <string.h>

#include "base/civil.h"
#include "base/stats.h"
#include "base/text.h"
#include "patient/queue.h"
#include "storage/findings.h"
#include "storage/outbox.h"

static const struct {
    const char *what, *ended, *remedy;
    double alert_after_s; /* a shorter one stays in the journal */
} kinds[EVENTS] = {
    [FAULT_SENSOR_LOST] = {"The sensor gives no samples", "The sensor gives samples again.",
                           "Check its wiring, and compare the config with breathctl sensors.",
                           10 /* a driver may load after the daemon */},
    [FAULT_SENSOR_STUCK] = {"The sensor is stuck", "The sensor's reading moves again.",
                            "Check its supply and wiring, or replace it."},
    [FAULT_SENSOR_SATURATED] = {"The sensor is at the end of its range",
                                "The sensor is within its range again.",
                                "Check its supply and wiring, and that neither port is blocked, "
                                "wet or open to the air."},
    [FAULT_SIGNAL_UNUSABLE] = {"The signal is unusable", "The signal is usable again.",
                               "Look at it with breathctl watch, and check the tubing for water."},
    [FAULT_CANNOT_HEAR] =
        {"The concentrator's ripple hides the patient's breaths",
         "The patient's breaths can be heard again.",
         "Move the tap to the patient's end of the tubing, and check for a kink."},
    [FAULT_RATE_TOO_CONSTANT] = {"The breathing rate is too constant to be a person's",
                                 "The breathing rate varies as a person's does again.",
                                 "Look at breathctl watch with nobody connected. If a ventilator "
                                 "sets the patient's rate, set supply: cylinder."},
    [FAULT_CLOCK_UNSYNCHRONISED] =
        {"The clock is not synchronised, so measurements have no date yet",
         "The clock is synchronised.",
         "Check timedatectl and the network. With a clock battery and no "
         "time server, set trust_clock: always.",
         15 * MINUTE_S /* after a power cut the router is slower to start */},
    [FAULT_DISK_UNWRITABLE] = {"The disk takes no more, so monitoring goes on in memory",
                               "The disk takes writes again, and everything is saved.",
                               "Free some space or remount it before restarting; breathd then "
                               "saves everything."},
    [FAULT_DATABASE_DAMAGED] =
        {"The database was damaged, and a new one has what could be read",
         "The damage to the database has been acknowledged.",
         "Check the SD card, and whether the baseline is being learnt again. "
         "Then run breathctl ack."},
    [FAULT_CONFIG_INVALID] = {"The config has a mistake, so the last good one is in use",
                              "The config is good again.",
                              "Mend the file, and run systemctl reload breathd."},
    [FAULT_PATIENT_CHANGED] =
        {"The config names another patient, so measurements are held back",
         "The data and the config name the same patient.",
         "Run breathctl new-patient; add --same-person if it is still the same "
         "person."},
    [FAULT_GATEWAY_POWER_SHARED] =
        {"The gateway has power only with the machine",
         "The gateway no longer loses its power with the machine.",
         "Plug the gateway into another socket, one that is never switched off."},
    [FAULT_ALERT_UNDELIVERED] = {"A clinical alert has not been delivered",
                                 "No clinical alert is overdue any more.",
                                 "Tell the care team by another way, then see breathctl outbox."},
    [FAULT_MODBUS_LOST] = {"The concentrator does not answer on Modbus",
                           "The concentrator answers on Modbus again.",
                           "Check that it is on, its cable, and the modbus settings."},
    [FAULT_MODBUS_REGISTER] = {"A concentrator reading is missing",
                               "The concentrator's readings are complete again.",
                               "Compare modbus.registers with the concentrator's manual.", 10},
    [FAULT_LOW_PURITY] = {"The concentrator's oxygen purity is low",
                          "The oxygen purity is no longer low.",
                          "Check its filters and flow setting, or have it serviced."},
    [FAULT_DEVICE_ALARM] = {"The concentrator reports an alarm",
                            "The concentrator's alarm has ended.",
                            "Look the bits up in the concentrator's manual."},
    [FAULT_LAMP_FAILED] = {"The alert lamp cannot be set", "The alert lamp can be set again.",
                           "Check the lamp settings, and that breathd may write to the LED.",
                           MINUTE_S},
};

/* Each return within a day multiplies the wait, so a loose wire gives a few lines and no flood. */
static const double FIRST_SETTLE_S = 5;
static const double SETTLE_GROWTH = 6;
static const double MAX_SETTLE_S = 6 * HOUR_S;

static struct fault *fault_of(struct faults *faults, enum event kind)
{
    return &faults->all[kind - FIRST_FAULT];
}

void faults_start(struct faults *faults)
{
    size_t count;
    AUTO(free) struct open_fault *stored = store_faults(faults->patient->store, &count);
    for (size_t i = 0; i < count; i++)
        for (enum event kind = FIRST_FAULT; kind < EVENTS; kind++)
            if (strcmp(stored[i].code, event_types[kind].name) == 0)
                *fault_of(faults, kind) =
                    (struct fault){stored[i], .present = true, .alerted = true, .open = true};
}

static void open_fault(struct fault *fault, enum event kind, double now_s)
{
    bool came_back = fault->gone_s > 0 && now_s - fault->gone_s < DAY_S;
    fault->settle_s =
        came_back ? stats_clamp(fault->settle_s * SETTLE_GROWTH, FIRST_SETTLE_S, MAX_SETTLE_S) : 0;
    fault->open = true;
    fault->opened_s = now_s;
    text_copy(fault->record.code, sizeof fault->record.code, event_types[kind].name);
    text_copy(fault->record.remedy, sizeof fault->record.remedy, kinds[kind].remedy);
}

void fault_report(struct faults *faults, enum event kind, const char *format, ...)
{
    char cause[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    text_make_printable(cause);

    struct fault *fault = fault_of(faults, kind);
    struct open_fault *record = &fault->record;
    snprintf(record->sentence, sizeof record->sentence, "%s: %s.", kinds[kind].what, cause);
    bool has_remedy = strstr(cause, "; "); /* as errors do, and theirs is the more exact */
    if (!fault->logged)
        events_add(&faults->patient->events, kind, FIELDS({"CAUSE", cause}), "%s%s%s",
                   record->sentence, has_remedy ? "" : " ", has_remedy ? "" : kinds[kind].remedy);
    fault->present = fault->logged = true;
    if (!fault->open)
        open_fault(fault, kind, faults->patient->now.steady_s);
}

void fault_clear(struct faults *faults, enum event kind)
{
    struct fault *fault = fault_of(faults, kind);
    if (fault->present)
        fault->gone_s = faults->patient->now.steady_s;
    fault->present = false;
}

/* Its start makes its id, and a clock without a battery can give the same start at every boot. */
static void raise_alert(struct transaction *work, const void *context)
{
    struct open_fault *record = *(struct open_fault *const *)context;
    text_copy(record->epoch, sizeof record->epoch, work->sender.epoch);
    for (;; record->since_s++) {
        struct technical_alert alert = fault_as_alert(record);
        json_auto_t *message = message_technical_raised(&work->sender, &alert);
        if (!outbox_has(work->store, json_get_text(message, "id"))) {
            store_put_fault(work->store, record);
            queue_alarm(work, TAKE(message));
            return;
        }
    }
}

static void end_alert(struct transaction *work, const void *context)
{
    struct technical_alert alert = fault_as_alert(context);
    store_remove_fault(work->store, alert.code);
    queue_message(work, message_technical_cleared(&work->sender, &alert));
    queue_clearances(work);
}

static int64_t since_s(const struct faults *faults, const struct fault *fault)
{
    if (fault->alerted)
        return fault->record.since_s;
    double age_s = faults->patient->now.steady_s - fault->opened_s;
    return patient_now_s(faults->patient) - (int64_t)age_s;
}

static void advance(struct faults *faults, enum event kind, double now_s)
{
    struct fault *fault = fault_of(faults, kind);
    if (fault->present && !fault->alerted && now_s - fault->opened_s >= kinds[kind].alert_after_s) {
        struct open_fault *record = &fault->record;
        record->since_s = since_s(faults, fault);
        fault->alerted = true;
        patient_write(faults->patient, raise_alert, &record);
    } else if (!fault->present && now_s - fault->gone_s >= fault->settle_s) {
        bool alerted = fault->alerted;
        fault->open = fault->logged = fault->alerted = false;
        events_add(&faults->patient->events, EVENT_FAULT_CLEARED,
                   FIELDS({"FAULT", event_types[kind].name}), "%s", kinds[kind].ended);
        if (alerted)
            patient_write(faults->patient, end_alert, &fault->record);
    }
}

void faults_tick(struct faults *faults)
{
    double now_s = faults->patient->now.steady_s;
    for (enum event kind = FIRST_FAULT; kind < EVENTS; kind++)
        if (fault_is_open(faults, kind))
            advance(faults, kind, now_s);
}

struct technical_alert fault_as_alert(const struct open_fault *fault)
{
    return (struct technical_alert){fault->code, fault->sentence, fault->remedy, fault->since_s,
                                    fault->epoch};
}

bool fault_is_open(const struct faults *faults, enum event kind)
{
    return faults->all[kind - FIRST_FAULT].open;
}

bool fault_is_alerted(const struct faults *faults, enum event kind)
{
    return faults->all[kind - FIRST_FAULT].alerted;
}

bool faults_have_alert(const struct faults *faults)
{
    for (size_t i = 0; i < COUNT_OF(faults->all); i++)
        if (faults->all[i].alerted)
            return true;
    return false;
}

json_t *faults_json(const struct faults *faults)
{
    json_t *list = json_array();
    for (size_t i = 0; i < COUNT_OF(faults->all); i++) {
        const struct fault *fault = &faults->all[i];
        if (fault->open)
            json_array_append_new(list, json_pack("{ss so ss ss}", "code", fault->record.code,
                                                  "sentence", json_text(fault->record.sentence),
                                                  "remedy", fault->record.remedy, "since",
                                                  civil_time_text(since_s(faults, fault)).text));
    }
    return list;
}
