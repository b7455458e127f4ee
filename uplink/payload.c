#include "uplink/payload.h"

#include <string.h>

#include "base/text.h"
#include "uplink/fhir/bundle.h"
#include "uplink/json.h"

bool payload_is_wanted(const json_t *message, const struct receiver_settings *receiver)
{
    int topic = text_choice(json_get_text(message, "topic"), topic_names);
    return strcmp(json_get_text(message, "type"), "test_alert") == 0 ||
           (topic >= 0 && receiver->topics[topic]);
}

char *payload_body(const json_t *message, const struct receiver_settings *receiver)
{
    json_auto_t *body = json_copy((json_t *)message); /* shallow, and changes no value */
    if (!receiver->attach_report)
        json_object_del(body, "report_html");
    if (receiver->format == RECEIVER_FHIR) {
        struct fhir_bundle *bundle = fhir_bundle_new();
        fhir_bundle_add(bundle, body);
        json_decref(body);
        body = fhir_bundle_finish(bundle);
    }
    return json_dumps(body, JSON_COMPACT | JSON_DIGITS);
}
