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

/* True if a receiver took it. */
static bool hand_over(struct transaction *work, const struct outbox_entry *entry)
{
    json_auto_t *heading =
        json_pack("{so so}", "type", json_text(entry->type), "topic", json_text(entry->topic));
    bool taken = false;
    for (size_t i = 0; i < work->settings->receiver_count; i++) {
        const struct receiver_settings *receiver = &work->settings->receivers[i];
        if (payload_is_wanted(heading, receiver) &&
            !outbox_was_queued(work->store, entry->serial, receiver->name)) {
            outbox_queue(work->store, entry->serial, receiver->name, 0);
            taken = true;
        }
    }
    return taken;
}

static void write_take_over(struct transaction *work, const void *unused)
{
    (void)unused;
    size_t count;
    AUTO(free) struct outbox_entry *entries = outbox_list(work->store, false, &count);
    int64_t taken_serial = 0; /* several names that are gone may hold one message */
    int moved = 0;
    for (const struct outbox_entry *entry = entries; entry < entries + count; entry++) {
        if (!receivers_include(work->settings, entry->receiver) &&
            (entry->serial == taken_serial || hand_over(work, entry))) {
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

/* Why it has not arrived; NULL if it is yet to be tried, or its receiver was removed on purpose. */
static const char *failure_of(const struct patient *patient, const struct outbox_entry *entry)
{
    if (receivers_include(&patient->settings, entry->receiver))
        return entry->attempts > 0 ? entry->cause : NULL;
    return is_in_a_served_queue(patient, entry->serial)
               ? NULL
               : "it is no longer in the config, and no other takes clinical messages";
}

static void look(struct faults *faults, int64_t now_s)
{
    size_t count;
    AUTO(free) struct outbox_entry *entries = outbox_unsent_alarms(faults->patient->store, &count);
    for (const struct outbox_entry *entry = entries; entry < entries + count; entry++) {
        const char *failure = failure_of(faults->patient, entry);
        if (failure &&
            (now_s - entry->time_s >= OVERDUE_S || entry->attempts >= OVERDUE_ATTEMPTS)) {
            fault_report(faults, FAULT_ALERT_UNDELIVERED, "receiver '%s' lacks the one of %s (%s)",
                         entry->receiver, civil_time_text(entry->time_s).text, failure);
            return;
        }
    }
    fault_clear(faults, FAULT_ALERT_UNDELIVERED);
}

void receivers_watch_delivery(struct delivery_watch *watch)
{
    const struct patient *patient = watch->faults->patient;
    int64_t now_s = patient_now_s(patient);
    if (watch->writes_seen == patient->writes && llabs(now_s - watch->looked_s) < MINUTE_S)
        return;
    watch->writes_seen = patient->writes;
    watch->looked_s = now_s;
    look(watch->faults, now_s);
}
