#include "uplink/fhir/bundle.h"

#include <string.h>

#include "base/memory.h"
#include "uplink/fhir/issue.h"
#include "uplink/fhir/observation.h"

struct fhir_bundle {
    json_t *entries; /* an object, so that a later entry replaces one with the same id */
};

static const struct {
    const char *type; /* up to any dot */
    void (*add)(const struct fhir_source *source);
} BUILDERS[] = {
    {"breathing_alert", fhir_breathing_alert}, {"use_notice", fhir_use_notice},
    {"technical_alert", fhir_technical_alert}, {"test_alert", fhir_test_alert},
    {"slot_summary", fhir_slot_summary},       {"pap_report", fhir_pap_report},
    {"shutter_test", fhir_shutter_test},
};

struct fhir_bundle *fhir_bundle_new(void)
{
    struct fhir_bundle *bundle = memory_new(1, sizeof *bundle);
    bundle->entries = json_object();
    return bundle;
}

void fhir_bundle_add(struct fhir_bundle *bundle, const json_t *message)
{
    struct fhir_source source = fhir_source_begin(bundle->entries, message);
    const char *type = json_get_text(message, "type");
    for (size_t i = 0; i < COUNT_OF(BUILDERS); i++)
        if (strncmp(type, BUILDERS[i].type, strlen(BUILDERS[i].type)) == 0)
            BUILDERS[i].add(&source);
}

json_t *fhir_bundle_finish(struct fhir_bundle *bundle)
{
    json_t *resource = json_pack("{ss ss}", "resourceType", "Bundle", "type", "transaction");
    const char *id;
    json_t *entry;
    json_object_foreach(bundle->entries, id, entry) {
        fhir_append(resource, "entry", json_incref(entry));
    }
    json_decref(bundle->entries);
    free(bundle);
    return resource;
}
