#include "patient/status.h"

#include <string.h>

#include "base/civil.h"
#include "storage/findings.h"
#include "uplink/message/status.h"

static struct patient_status load(const struct patient *patient, int64_t baseline_from_s)
{
    struct store *store = patient->store;
    int32_t first_day, last_day;
    store_slot_days(store, &first_day, &last_day);
    CLEANUP(timeline_finish)
    struct timeline latest = store_timeline(store, last_day - RECENT_DAYS, last_day);
    return patient_status_of(&(struct status_input){
        .latest = &latest,
        .slots = patient->settings.slots,
        .limits = store_limits(store, patient->settings.trend->limits),
        .now_s = patient_now_s(patient),
        .baseline_from_s = baseline_from_s,
    });
}

struct patient_status patient_status_load(const struct patient *patient)
{
    return load(patient, store_patient(patient->store).baseline_from_s);
}

const struct patient_status *patient_status_cached(const struct patient *patient,
                                                   struct status_cache *cache)
{
    if (!cache->status.headline || cache->writes != patient->writes ||
        patient->now.steady_s - cache->loaded_s >= MINUTE_S)
        *cache = (struct status_cache){patient_status_load(patient), patient->writes,
                                       patient->now.steady_s};
    return &cache->status;
}

/*
 * A message has no status once the patient has left, or while the data may be another person's.
 * Nor has one about undated measurements, of which the status knows nothing.
 */
static bool carries_status(const struct transaction *work, const json_t *message)
{
    const char *type = json_get_text(message, "type");
    const char *outcome = json_get_text(json_object_get(message, "data"), "outcome");
    if (strcmp(outcome, "new_patient") == 0 ||
        strcmp(type, notice_types[NOTICE_UNDATED_RATE].message_type) == 0 ||
        !record_is_of(&work->record, work->settings->identity))
        return false;
    return strcmp(json_get_text(message, "topic"), topic_names[TOPIC_CLINICAL]) == 0 ||
           strcmp(type, "slot_summary") == 0 || strcmp(type, "setup_record") == 0 ||
           strstr(type, "technical_alert.") == type;
}

void patient_status_attach(struct transaction *work, json_t *message)
{
    if (json_object_get(message, "status") || !carries_status(work, message))
        return;
    struct patient_status status = load(work->patient, work->record.baseline_from_s);
    json_put(message, "status", message_status_json(&status));
}
