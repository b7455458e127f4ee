#include "patient/queue.h"

#include <string.h>

#include "patient/status.h"
#include "report/report.h"
#include "storage/findings.h"
#include "storage/outbox.h"
#include "storage/prescription.h"
#include "uplink/payload.h"

static bool is_about(const json_t *message, enum topic topic)
{
    return strcmp(json_get_text(message, "topic"), topic_names[topic]) == 0;
}

static bool is_wanted(const struct patient_settings *settings, const json_t *message,
                      bool with_report)
{
    for (size_t i = 0; i < settings->receiver_count; i++)
        if (payload_is_wanted(message, &settings->receivers[i]) &&
            (!with_report || settings->receivers[i].attach_report))
            return true;
    return false;
}

static void queue(struct transaction *work, json_t *given, int64_t due_s)
{
    json_auto_t *message = given;
    const struct patient_settings *settings = work->settings;
    if (is_about(message, TOPIC_SUMMARY) && !is_wanted(settings, message, false))
        return;
    /* Tied to the time, so that it still rises after a database was lost. */
    int64_t least = work->sender.now_s * MESSAGE_SEQUENCE_PER_S;
    work->record.sequence = work->record.sequence < least ? least : work->record.sequence + 1;
    json_put(message, "sequence", json_integer(work->record.sequence));
    patient_status_attach(work, message);
    AUTO(free) char *body = json_dumps(message, JSON_COMPACT | JSON_DIGITS);
    int64_t serial = outbox_add(work->store, &(struct new_message){
                                                 .id = json_get_text(message, "id"),
                                                 .type = json_get_text(message, "type"),
                                                 .topic = json_get_text(message, "topic"),
                                                 .sentence = json_get_text(message, "sentence"),
                                                 .body = body,
                                                 .time_s = work->sender.now_s,
                                             });
    if (!serial)
        return;
    for (size_t i = 0; i < settings->receiver_count; i++)
        if (payload_is_wanted(message, &settings->receivers[i]))
            outbox_queue(work->store, serial, settings->receivers[i].name, due_s);
    /* Faults and actions have events of their own. */
    if (is_about(message, TOPIC_CLINICAL) &&
        !json_object_get(json_object_get(message, "data"), "action"))
        events_add(
            work->events, EVENT_ALERT,
            FIELDS({"ID", json_get_text(message, "id")}, {"TYPE", json_get_text(message, "type")}),
            "%s", json_get_text(message, "sentence"));
}

void queue_message(struct transaction *work, json_t *message)
{
    queue(work, message, 0);
}

void queue_spread(struct transaction *work, json_t *message)
{
    char random_digits[9];
    snprintf(random_digits, sizeof random_digits, "%s", work->record.id_seed);
    int64_t delay_s = (int64_t)(strtoul(random_digits, NULL, 16) % SUMMARY_SPREAD_S);
    queue(work, message, work->settings->is_replay ? 0 : work->sender.now_s + delay_s);
}

void queue_clearances(struct transaction *work)
{
    for (size_t i = 0; i < work->settings->receiver_count; i++)
        outbox_queue_clearances(work->store, work->settings->receivers[i].name);
}

void queue_attach_report(struct transaction *work, json_t *message, int32_t today)
{
    const struct patient_settings *settings = work->settings;
    if (!is_wanted(settings, message, true))
        return;
    CLEANUP(timeline_finish)
    struct timeline days = store_timeline(work->store, today - REPORT_DAYS + 1, today);
    struct prescription_in_force in_force = patient_prescription(work->patient);
    struct use_settings use = prescription_use(&in_force, *settings->use);
    AUTO(free)
    struct day_hours *hours = store_hours_due(work->store, days.first_day, days.last_day,
                                              settings->prescription, settings->use);
    struct report report = {
        .shown = &days,
        .latest = &days,
        .identity = work->sender.identity,
        .slots = settings->slots,
        .use = &use,
        .hours = hours,
        .limits = store_limits(work->store, settings->trend->limits),
        .prescription = in_force.values,
        .now_s = work->sender.now_s,
        .baseline_from_s = work->record.baseline_from_s,
        .acknowledged_s = 0, /* nobody has seen this news yet */
        .is_replay = work->settings->is_replay,
    };
    AUTO(free) char *html = NULL;
    size_t size;
    FILE *out = open_memstream(&html, &size);
    if (!out)
        return; /* the alert matters more than its report */
    report_print_html(out, &report);
    if (fclose(out) == 0)
        message_attach_report(message, html);
}
