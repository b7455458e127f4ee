/*
 * The export as one Bundle. Alerts are stored as they were sent. Routine messages are not, so they
 * are built again, and get the ids that they had.
 */
#include "cli/export.h"
#include "storage/measures.h"
#include "storage/outbox.h"
#include "uplink/fhir/bundle.h"
#include "uplink/message.h"

struct gathering {
    const struct extract *extract;
    struct sender sender;
    struct fhir_bundle *bundle;
    json_t *issues; /* the ids of those in the bundle, as keys */
};

static void add(struct gathering *gathering, json_t *message)
{
    fhir_bundle_add(gathering->bundle, message);
    json_decref(message);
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
        .next_due_s =
            recent_next_due_s(&gathering->extract->config->slots, slot->id, &(struct presence){0}),
    };
    add(gathering, message_slot_summary(&gathering->sender, &summary));
}

static void add_pap_reports(struct gathering *gathering, enum pap_span span)
{
    const struct extract *extract = gathering->extract;
    size_t count;
    AUTO(free)
    struct pap_report *all =
        store_pap_reports(extract->store, span == PAP_SPAN_NIGHT, extract_from_s(extract),
                          extract_to_s(extract), &count);
    for (size_t i = 0; i < count; i++)
        add(gathering, message_pap_report(&gathering->sender, &all[i], span));
}

/* Each is compared with those before it, also from before the range. */
static void add_shutter_tests(struct gathering *gathering)
{
    const struct extract *extract = gathering->extract;
    size_t count;
    AUTO(free)
    struct shutter_test *all =
        store_shutter_tests(extract->store, 0, extract_to_s(extract), &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].time_s >= extract_from_s(extract))
            add(gathering, message_shutter_test(&gathering->sender, &all[i], all, i));
}

static const char *issue_of(const json_t *message)
{
    static const char *const subjects[] = {"episode", "notice", "fault"};
    const json_t *data = json_object_get(message, "data");
    for (size_t i = 0; i < COUNT_OF(subjects); i++)
        if (json_object_get(data, subjects[i]))
            return json_get_text(json_object_get(data, subjects[i]), "id");
    return json_get_text(message, "id");
}

static void add_alert(const char *body, void *context)
{
    struct gathering *gathering = context;
    json_auto_t *message = json_loads(body, 0, NULL);
    if (!message)
        return;
    json_put(gathering->issues, issue_of(message), json_true());
    fhir_bundle_add(gathering->bundle, message);
}

/* Or an export of old dates would open again, on the server, an issue that has since ended. */
static void add_sequel(const char *body, void *context)
{
    const struct gathering *gathering = context;
    json_auto_t *message = json_loads(body, 0, NULL);
    if (json_object_get(gathering->issues, issue_of(message)))
        fhir_bundle_add(gathering->bundle, message);
}

void export_fhir(const struct extract *extract)
{
    json_auto_t *issues = json_object();
    struct gathering gathering = {
        .extract = extract,
        .sender = extract_sender(extract),
        .bundle = fhir_bundle_new(),
        .issues = issues,
    };
    extract_each_slot(extract, add_slot, &gathering);
    add_pap_reports(&gathering, PAP_SPAN_INTERVAL);
    add_pap_reports(&gathering, PAP_SPAN_NIGHT);
    add_shutter_tests(&gathering);
    int64_t to_s = extract_to_s(extract);
    outbox_each_alert(extract->store, extract_from_s(extract), to_s, add_alert, &gathering);
    outbox_each_alert(extract->store, to_s, INT64_MAX, add_sequel, &gathering);
    json_auto_t *bundle = fhir_bundle_finish(gathering.bundle);
    json_dumpf(bundle, stdout, JSON_COMPACT | JSON_DIGITS); /* servers limit a body's size */
    putchar('\n');
}
