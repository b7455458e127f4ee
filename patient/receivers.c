#include "patient/receivers.h"

#include <string.h>

#include "base/civil.h"
#include "patient/queue.h"
#include "storage/outbox.h"
#include "uplink/payload.h"

enum {
    OVERDUE_S = 30 * MINUTE_S, /* longer than a restart of a server or a router takes */
    OVERDUE_ATTEMPTS = 10,     /* about as long, and still right when the clock is not */
};

bool receivers_include(const struct patient_settings *settings, const char *name)
{
    for (size_t i = 0; i < settings->receiver_count; i++)
        if (strcmp(settings->receivers[i].name, name) == 0)
            return true;
    return false;
}

/* Queues it for each receiver that subscribes to it and has not had it. True if there was one. */
static bool offer(struct transaction *work, int64_t serial, const char *type, const char *topic)
{
    json_auto_t *heading = json_pack("{so so}", "type", json_text(type), "topic", json_text(topic));
    bool taken = false;
    for (size_t i = 0; i < work->settings->receiver_count; i++) {
        const struct receiver_settings *receiver = &work->settings->receivers[i];
        if (payload_is_wanted(heading, receiver) &&
            !outbox_was_queued(work->store, serial, receiver->name)) {
            outbox_queue(work->store, serial, receiver->name, 0);
            taken = true;
        }
    }
    return taken;
}

static void move_strays(struct transaction *work)
{
    size_t count;
    AUTO(free) struct outbox_entry *entries = outbox_list(work->store, false, &count);
    int64_t taken_serial = 0; /* several names that are gone may hold one message */
    int moved = 0;
    for (const struct outbox_entry *entry = entries; entry < entries + count; entry++) {
        if (!receivers_include(work->settings, entry->receiver) &&
            (entry->serial == taken_serial ||
             offer(work, entry->serial, entry->type, entry->topic))) {
            outbox_unqueue(work->store, entry->serial, entry->receiver);
            moved += entry->serial != taken_serial;
            taken_serial = entry->serial;
        }
    }
    if (moved > 0)
        events_add(work->events, EVENT_ACTION, FIELDS({"ACTION", "queue_moved"}),
                   "%d messages waited under a name that is no longer in the config, and now go to "
                   "the receivers that lack them.",
                   moved);
}

static void offer_open_alarms(struct transaction *work)
{
    size_t count;
    AUTO(free) struct open_alarm *alarms = outbox_open_alarms(work->store, ALARMS_OPEN, &count);
    for (const struct open_alarm *alarm = alarms; alarm < alarms + count; alarm++)
        offer(work, alarm->serial, alarm->type, alarm->topic);
}

static void write_take_over(struct transaction *work, const void *unused)
{
    (void)unused;
    outbox_restart_half_sent(work->store); /* the URL may now be another server's */
    move_strays(work);
    offer_open_alarms(work);
    queue_clearances(work);
}

void receivers_take_over_queues(struct patient *patient)
{
    patient_write(patient, write_take_over, NULL);
}

static bool is_in_a_served_queue(const struct patient *patient, int64_t serial)
{
    for (size_t i = 0; i < patient->settings.receiver_count; i++)
        if (outbox_was_queued(patient->store, serial, patient->settings.receivers[i].name))
            return true;
    return false;
}

/* Why it has not arrived. Empty if nothing has failed, or its receiver was removed on purpose. */
static struct error failure_of(const struct patient *patient, const struct outbox_entry *entry)
{
    struct error failure = {""};
    struct outbox_entry failed = *entry;
    if (patient->settings.receiver_count == 0) /* there is nobody to tell; the status shows it */
        return failure;
    if (!receivers_include(&patient->settings, entry->receiver)) {
        if (!is_in_a_served_queue(patient, entry->serial))
            error_set(&failure,
                      "it is no longer in the config, and no other takes clinical messages");
    } else if (entry->attempts > 0 ||
               outbox_last_failure(patient->store, entry->receiver, &failed)) {
        error_set(&failure, "%s", failed.cause);
    }
    return failure;
}

static void look(struct patient *patient, int64_t now_s)
{
    size_t count;
    AUTO(free) struct outbox_entry *entries = outbox_unsent_alarms(patient->store, &count);
    for (const struct outbox_entry *entry = entries; entry < entries + count; entry++) {
        struct error failure = failure_of(patient, entry);
        if (*failure.text &&
            (now_s - entry->time_s >= OVERDUE_S || entry->attempts >= OVERDUE_ATTEMPTS)) {
            fault_report(patient, FAULT_ALERT_UNDELIVERED, "receiver '%s' lacks the one of %s (%s)",
                         entry->receiver, civil_time_text(entry->time_s).text, failure.text);
            return;
        }
    }
    fault_clear(patient, FAULT_ALERT_UNDELIVERED);
}

void receivers_watch_delivery(struct delivery_watch *watch)
{
    const struct patient *patient = watch->patient;
    int64_t now_s = patient_now_s(patient);
    if (watch->writes_seen == patient->writes && llabs(now_s - watch->looked_s) < MINUTE_S)
        return;
    watch->writes_seen = patient->writes;
    watch->looked_s = now_s;
    look(watch->patient, now_s);
}
