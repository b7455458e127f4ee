#include "uplink/fhir/bundle.h"

#include <string.h>

#include "base/memory.h"
#include "uplink/fhir/communication.h"
#include "uplink/fhir/issue.h"
#include "uplink/fhir/observation.h"
#include "uplink/message/notice.h"

struct fhir_bundle {
    json_t *entries; /* an object, by fullUrl */
};

typedef void builder_fn(const struct fhir_source *source);

static const struct {
    const char *type; /* up to any dot */
    builder_fn *add;
} BUILDERS[] = {
    {"test_alert", fhir_test_alert},
    {"slot_summary", fhir_slot_summary},
    {"pap_report", fhir_pap_report},
    {"shutter_test", fhir_shutter_test},
};

static builder_fn *builder_for(const json_t *message)
{
    if (message_notice_kind(message) < NOTICE_KINDS)
        return fhir_notice;
    const char *type = json_get_text(message, "type");
    size_t length = strcspn(type, ".");
    for (size_t i = 0; i < COUNT_OF(BUILDERS); i++)
        if (strlen(BUILDERS[i].type) == length && strncmp(type, BUILDERS[i].type, length) == 0)
            return BUILDERS[i].add;
    return fhir_communication;
}

static json_t *take_entry(json_t *by_id, const char *id)
{
    json_t *entry = json_incref(json_object_get(by_id, id));
    json_object_del(by_id, id);
    return entry;
}

static bool is_issue(const json_t *entry)
{
    const char *type = json_get_text(json_object_get(entry, "resource"), "resourceType");
    return strcmp(type, "DetectedIssue") == 0;
}

struct fhir_entries fhir_entries_of(const json_t *message)
{
    json_auto_t *by_id = json_object();
    struct fhir_source source = fhir_source_begin(by_id, message);
    fhir_patient_status(&source);
    builder_for(message)(&source);

    struct fhir_entries entries = {
        .patient = take_entry(by_id, source.patient.text),
        .device = take_entry(by_id, source.device.text),
        .others = json_array(),
    };
    const char *id;
    json_t *entry;
    json_object_foreach(by_id, id, entry) {
        json_array_insert(entries.others, is_issue(entry) ? 0 : json_array_size(entries.others),
                          entry);
    }
    entries.has_issue = is_issue(json_array_get(entries.others, 0));
    return entries;
}

void fhir_entries_finish(struct fhir_entries *entries)
{
    json_decref(entries->patient);
    json_decref(entries->device);
    json_decref(entries->others);
}

struct fhir_bundle *fhir_bundle_new(void)
{
    struct fhir_bundle *bundle = memory_new(1, sizeof *bundle);
    bundle->entries = json_object();
    return bundle;
}

/* Adds all three, or none. */
static bool put(struct fhir_bundle *bundle, json_t *const three[3], size_t max_size)
{
    size_t size = json_object_size(bundle->entries);
    for (size_t i = 0; i < 3; i++)
        size += !json_object_get(bundle->entries, json_get_text(three[i], "fullUrl"));
    if (size > max_size)
        return false;
    for (size_t i = 0; i < 3; i++)
        json_object_set(bundle->entries, json_get_text(three[i], "fullUrl"), three[i]);
    return true;
}

size_t fhir_bundle_fill(struct fhir_bundle *bundle, const struct fhir_entries *entries, size_t from,
                        size_t max_size)
{
    for (; from < json_array_size(entries->others); from++) {
        json_t *three[] = {entries->patient, entries->device,
                           json_array_get(entries->others, from)};
        if (!put(bundle, three, max_size))
            break;
    }
    return from;
}

/* A server resolves "urn:uuid:" only within one Bundle. */
static void drop_outside_references(const struct fhir_bundle *bundle, const json_t *issue)
{
    size_t i, j;
    json_t *evidence, *reference;
    json_array_foreach(json_object_get(issue, "evidence"), i, evidence) {
        json_array_foreach(json_object_get(evidence, "detail"), j, reference) {
            if (!json_object_get(bundle->entries, json_get_text(reference, "reference")))
                json_object_del(reference, "reference");
        }
    }
}

json_t *fhir_bundle_finish(struct fhir_bundle *bundle)
{
    json_t *resource = json_pack("{ss ss}", "resourceType", "Bundle", "type", "transaction");
    const char *url;
    json_t *entry;
    json_object_foreach(bundle->entries, url, entry) {
        drop_outside_references(bundle, json_object_get(entry, "resource"));
        fhir_append(resource, "entry", json_incref(entry));
    }
    json_decref(bundle->entries);
    free(bundle);
    return resource;
}
