/*
 * The export as FHIR. Alerts are stored as they were sent. Routine messages are not, so they are
 * built again, and get the ids that they had.
 */
#include <math.h>

#include "cli/export.h"
#include "storage/measures.h"
#include "storage/outbox.h"
#include "uplink/fhir/bundle.h"
#include "uplink/message.h"

enum {
    DAYS_AT_ONCE = 32 /* read from the database, so that memory does not grow with the range */
};

struct gathering {
    struct sender sender;
    const struct slot_settings *slots;
    struct fhir_bundle *bundle; /* the one being filled */
    size_t bundle_size;
    json_t *from_alerts; /* as keys, the fullUrl of each entry that an alert has given */
};

static void print_bundle(struct fhir_bundle *bundle)
{
    json_auto_t *resource = fhir_bundle_finish(bundle);
    json_dumpf(resource, stdout, JSON_COMPACT | JSON_DIGITS); /* servers limit a body's size */
    putchar('\n');
}

/* Alerts come first and newest first, so each resource is written once, in its last state. */
static void drop_repeats(struct gathering *gathering, json_t *entries, bool is_alert)
{
    for (size_t i = json_array_size(entries); i-- > 0;) {
        const char *url = json_get_text(json_array_get(entries, i), "fullUrl");
        if (json_object_get(gathering->from_alerts, url))
            json_array_remove(entries, i);
        else if (is_alert)
            json_put(gathering->from_alerts, url, json_true());
    }
}

/* Takes over `given`. */
static void add(struct gathering *gathering, json_t *given, bool is_alert)
{
    json_auto_t *message = given;
    CLEANUP(fhir_entries_finish) struct fhir_entries entries = fhir_entries_of(message);
    drop_repeats(gathering, entries.others, is_alert);
    size_t next = 0;
    while ((next = fhir_bundle_fill(gathering->bundle, &entries, next, gathering->bundle_size)) <
           json_array_size(entries.others)) {
        print_bundle(gathering->bundle);
        gathering->bundle = fhir_bundle_new();
    }
}

static void add_alert(const char *body, void *gathering)
{
    json_t *message = json_loads(body, 0, NULL);
    if (message)
        add(gathering, message, true);
}

static void add_slot(const struct slot *slot, const struct verdict *verdict, void *context)
{
    struct gathering *gathering = context;
    /* FHIR takes no more from a summary's episode than whether it is open. */
    struct episode episode = {.open = verdict->in_episode && verdict->event != EPISODE_RESOLVED};
    struct slot_summary summary = {
        slot,
        verdict,
        &episode,
        .next_due_s = recent_next_due_s(gathering->slots, slot->id, &(struct presence){0}),
    };
    add(gathering, message_slot_summary(&gathering->sender, &summary), false);
}

static void add_pap_reports(struct gathering *gathering, const struct extract *days,
                            enum pap_span span)
{
    size_t count;
    AUTO(free)
    struct pap_report *all = store_pap_reports(days->store, span == PAP_SPAN_NIGHT,
                                               extract_from_s(days), extract_to_s(days), &count);
    for (size_t i = 0; i < count; i++)
        add(gathering, message_pap_report(&gathering->sender, &all[i], span), false);
}

static void add_measurements(struct gathering *gathering, const struct extract *extract)
{
    struct extract days = *extract;
    for (; days.first_day <= extract->last_day; days.first_day += DAYS_AT_ONCE) {
        days.last_day = (int32_t)fmin(days.first_day + DAYS_AT_ONCE - 1, extract->last_day);
        extract_each_slot(&days, add_slot, gathering);
        add_pap_reports(gathering, &days, PAP_SPAN_INTERVAL);
        add_pap_reports(gathering, &days, PAP_SPAN_NIGHT);
    }
}

/* Each is compared with those before it, also from before the range. */
static void add_shutter_tests(struct gathering *gathering, const struct extract *extract)
{
    size_t count;
    AUTO(free)
    struct shutter_test *all =
        store_shutter_tests(extract->store, 0, extract_to_s(extract), &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].time_s >= extract_from_s(extract))
            add(gathering, message_shutter_test(&gathering->sender, &all[i], all, i), false);
}

void export_fhir(const struct extract *extract, size_t bundle_size)
{
    json_auto_t *from_alerts = json_object();
    struct gathering gathering = {
        .sender = extract_sender(extract),
        .slots = &extract->config->slots,
        .bundle = fhir_bundle_new(),
        .bundle_size = bundle_size,
        .from_alerts = from_alerts,
    };
    /* Without later news, old dates would open again on the server an issue that has ended. */
    outbox_each_alert_and_sequel(extract->store, extract_from_s(extract), extract_to_s(extract),
                                 add_alert, &gathering);
    add_measurements(&gathering, extract);
    add_shutter_tests(&gathering, extract);
    print_bundle(gathering.bundle);
}
