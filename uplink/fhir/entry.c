#include "uplink/fhir/entry.h"

#include <ctype.h>
#include <string.h>

/* Its values are bare UUIDs: a server may rewrite any text that equals an entry's fullUrl. */
static const char ID_SYSTEM[] = "urn:breathd:id";
static const char GATEWAY_SYSTEM[] = "urn:breathd:gateway";

/* Escaped twice: for FHIR's search syntax, and then for the URL. */
static void print_search_value(FILE *out, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (strchr("\\,|$", *at))
            fputs("%5C", out);
        if (isalnum(*at) || strchr("-._~:/", *at))
            fputc(*at, out);
        else
            fprintf(out, "%%%02X", *at);
    }
}

static json_t *request_json(const char *type, const char *system, const char *value,
                            enum fhir_write write)
{
    AUTO(free) char *search = NULL;
    size_t size;
    FILE *out = open_memstream(&search, &size);
    fputs("identifier=", out);
    print_search_value(out, system);
    fputs("%7C", out);
    print_search_value(out, value);
    fclose(out);
    if (write == FHIR_UPDATE)
        return json_pack("{ss ss++}", "method", "PUT", "url", type, "?", search);
    return json_pack("{ss ss ss}", "method", "POST", "url", type, "ifNoneExist", search);
}

static void add_identified(json_t *entries, const char *id, json_t *resource, const char *system,
                           const char *value, enum fhir_write write)
{
    json_put(resource, "identifier", json_pack("[{ss ss}]", "system", system, "value", value));
    json_t *request = request_json(json_get_text(resource, "resourceType"), system, value, write);
    json_put(entries, id,
             json_pack("{ss+ so so}", "fullUrl", "urn:uuid:", id, "resource", resource, "request",
                       request));
}

void fhir_add(const struct fhir_source *source, const char *id, json_t *resource,
              enum fhir_write write)
{
    if (source->is_test_alert || json_is_true(json_object_get(source->message, "test_data")))
        json_put(resource, "meta",
                 json_pack("{s[{ss ss ss}]}", "security", "system", FHIR_HL7_CODES "v3-ActReason",
                           "code", "HTEST", "display", "test health data"));
    add_identified(source->entries, id, resource, ID_SYSTEM, id, write);
}

/* It is never marked as test data: the same Patient takes the true measurements later. */
static void add_patient(struct fhir_source *source)
{
    const json_t *patient = json_object_get(source->message, "patient");
    const char *system = json_get_text(patient, "system");
    const char *value = json_get_text(patient, "id");
    json_t *resource = json_pack("{ss}", "resourceType", "Patient");
    if (*system && *value) {
        source->patient = uuid_named("patient/%s|%s", system, value);
        add_identified(source->entries, source->patient.text, resource, system, value, FHIR_CREATE);
    } else { /* an export from a gateway that was never told who the patient is */
        source->patient = fhir_id(source, "patient", "", "");
        add_identified(source->entries, source->patient.text, resource, ID_SYSTEM,
                       source->patient.text, FHIR_CREATE);
    }
}

/* It names no patient: a gateway outlives its patients, and this is written only once. */
static void add_device(struct fhir_source *source)
{
    const char *id = json_get_text(json_object_get(source->message, "gateway"), "id");
    source->device = uuid_named("gateway/%s", id);
    json_t *device = json_pack("{ss ss so}", "resourceType", "Device", "status", "active", "type",
                               fhir_concept(FHIR_OWN_CODES, "gateway", "breathd gateway"));
    add_identified(source->entries, source->device.text, device, GATEWAY_SYSTEM, id, FHIR_CREATE);
}

struct fhir_source fhir_source_begin(json_t *entries, const json_t *message)
{
    struct fhir_source source = {
        .entries = entries,
        .message = message,
        .data = json_object_get(message, "data"),
    };
    add_patient(&source);
    add_device(&source);
    source.is_test_alert = strcmp(json_get_text(message, "type"), "test_alert") == 0;
    return source;
}

struct uuid fhir_id(const struct fhir_source *source, const char *kind, const char *date,
                    const char *slot)
{
    const json_t *patient = json_object_get(source->message, "patient");
    const char *scope = json_get_text(source->message, "id_scope"); /* release 1.0 had none */
    return uuid_named("%s/%s%s/%s/%s", *scope ? scope : json_get_text(patient, "monitoring_id"),
                      source->is_test_alert ? "test/" : "", kind, date, slot);
}

json_t *fhir_reference(const char *id)
{
    return json_pack("{ss+}", "reference", "urn:uuid:", id);
}

json_t *fhir_evidence_reference(const char *type, const char *id)
{
    json_t *reference = fhir_reference(id);
    json_put(reference, "type", json_text(type));
    json_put(reference, "identifier", json_pack("{ss ss}", "system", ID_SYSTEM, "value", id));
    return reference;
}

json_t *fhir_concept(const char *system, const char *code, const char *text)
{
    return json_pack("{s[{ss ss}] ss*}", "coding", "system", system, "code", code, "text", text);
}

void fhir_append(json_t *object, const char *key, json_t *item)
{
    if (!json_object_get(object, key))
        json_put(object, key, json_array());
    json_array_append_new(json_object_get(object, key), item);
}
