#include "uplink/fhir/communication.h"

#include <string.h>

/* FHIR allows no text that is only space. */
static const char *unless_blank(const char *text)
{
    return text[strspn(text, " \t\r\n")] ? text : NULL;
}

void fhir_communication(const struct fhir_source *source)
{
    const char *sentence = json_get_text(source->message, "sentence");
    json_t *resource = json_pack("{ss ss}", "resourceType", "Communication", "status", "completed");
    fhir_append(resource, "category",
                fhir_concept(FHIR_OWN_CODES, json_get_text(source->message, "type"), NULL));
    json_put(resource, "subject", fhir_reference(source->patient.text));
    json_put(resource, "sender", fhir_reference(source->device.text));
    json_put(resource, "sent", json_text(json_get_text(source->message, "timestamp")));
    fhir_append(resource, "payload", json_pack("{ss}", "contentString", sentence));

    const json_t *action = json_object_get(source->data, "action");
    const char *by = unless_blank(json_get_text(action, "by"));
    const char *note = unless_blank(json_get_text(action, "note"));
    if (by || note)
        fhir_append(resource, "note",
                    json_pack("{ss* ss}", "authorString", by, "text", note ? note : sentence));
    fhir_add(source, json_get_text(source->message, "id"), resource, FHIR_CREATE);
}
