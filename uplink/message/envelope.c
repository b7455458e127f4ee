#include "uplink/message/envelope.h"

#include <ctype.h>

#include "base/civil.h"

/* Adding a field or a type keeps it; removing one, or changing its meaning, does not. */
enum {
    SCHEMA_VERSION = 1
};

static json_t *text_or_null(const char *text)
{
    return json_text(*text ? text : NULL);
}

struct uuid message_monitoring_id(const struct sender *sender)
{
    return uuid_named("%s", sender->patient_seed ? sender->patient_seed : sender->id_seed);
}

static json_t *patient_json(const struct sender *sender)
{
    const struct identity_settings *identity = sender->identity;
    json_t *patient = json_object();
    json_put(patient, "system", text_or_null(identity->patient_system));
    json_put(patient, "id", text_or_null(identity->patient_id));
    json_put(patient, "label", text_or_null(identity->patient_label));
    json_put(patient, "monitoring_id", json_text(message_monitoring_id(sender).text));
    return patient;
}

json_t *envelope_wrap(const struct sender *sender, const struct heading *heading, json_t *data)
{
    struct sentence sentence = heading->sentence;
    sentence.text[0] = (char)toupper((unsigned char)sentence.text[0]);
    bool is_test_data = sender->source == SOURCE_RECORDING || sender->source == SOURCE_SIMULATOR;
    if (is_test_data)
        text_append(sentence.text, sizeof sentence.text, " This is test data from a %s.",
                    source_kind_names[sender->source]);
    /* Clones may share an episode that format 1 opened, but never a message about it. */
    struct uuid id = uuid_named("%s/%s", sender->id_seed, heading->id.text);

    json_t *message = json_object();
    json_put(message, "sentence", json_text(sentence.text));
    json_put(message, "type", json_text(heading->type));
    json_put(message, "topic", json_text(topic_names[heading->topic]));
    json_put(message, "id", json_text(id.text));
    json_put(message, "schema_version", json_integer(SCHEMA_VERSION));
    json_put(message, "timestamp", json_time(sender->now_s));
    json_put(message, "time_trusted", json_boolean(!sender->time_in_doubt));
    json_put(message, "source",
             json_text(source_kind_names[sender->source ? sender->source : SOURCE_SENSOR]));
    json_put(message, "test_data", json_boolean(is_test_data));
    json_put(message, "id_scope", json_text(uuid_named("%s/scope", sender->id_seed).text));
    json_put(message, "gateway",
             json_pack("{so ss}", "id", json_text(sender->identity->gateway_id), "version",
                       BREATHD_VERSION));
    json_put(message, "patient", patient_json(sender));
    json_put(message, "data", data);
    return message;
}

void message_attach_report(json_t *message, const char *html)
{
    json_put(message, "report_html", json_text(html));
}

json_t *json_date(int32_t day)
{
    return json_text(civil_date_text(day).text);
}

json_t *json_time(int64_t time_s)
{
    return json_text(civil_time_text(time_s).text);
}

json_t *json_prescription(const struct sender *sender)
{
    return sender->prescribed_h > 0 ? json_measure(sender->prescribed_h, 2) : json_null();
}
