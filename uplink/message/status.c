#include "uplink/message/status.h"

#include "uplink/message/envelope.h"

static json_t *speaks_for_json(const struct patient_status *status)
{
    return json_pack("[s s* s*]", "rate_bpm",
                     status->speaks_for_spo2 ? signal_catalogue[SIGNAL_SPO2].key : NULL,
                     status->speaks_for_pulse ? signal_catalogue[SIGNAL_PULSE].key : NULL);
}

json_t *message_status_json(const struct patient_status *status)
{
    struct sentence sentence = {""};
    WRITE(sentence.text, "%s%s", status->sentence, status->also_open);
    json_t *json = json_object();
    json_put(json, "code", json_text(status_code_names[status->code]));
    json_put(json, "tone", json_text(tone_names[status->tone]));
    json_put(json, "headline", json_text(status->headline));
    json_put(json, "sentence", json_text(sentence.text));
    if (status->code == PATIENT_STABLE)
        json_put(json, "speaks_for", speaks_for_json(status));
    json_put(json, "valid_until",
             status->valid_until_s ? json_time(status->valid_until_s) : json_null());
    return json;
}
