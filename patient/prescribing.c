#include "patient/prescribing.h"

#include "patient/fast_usual.h"
#include "patient/queue.h"
#include "storage/findings.h"
#include "storage/prescription.h"
#include "uplink/message/prescription.h"

static struct prescription set_after(struct store *store, const struct prescription_change *change)
{
    return prescription_changed(store_prescription(store, PRESCRIPTION_NOW), change);
}

bool prescribing_check(const struct patient *patient, const struct prescription_change *change,
                       struct error *error)
{
    const struct patient_settings *settings = &patient->settings;
    struct prescription_in_force after =
        prescription_resolve(set_after(patient->store, change), *settings->prescription,
                             prescription_defaults(settings->use, settings->trend));
    return prescription_check(&after.values, error);
}

void prescribing_attach(const struct transaction *work, json_t *message)
{
    struct prescription_in_force in_force = patient_prescription(work->patient);
    json_put(json_object_get(message, "data"), "prescription", prescription_to_json(&in_force));
}

static void tell(struct transaction *work, const struct action *action, json_t *message)
{
    store_put_action(work->store, action);
    events_add(work->events, EVENT_ACTION, FIELDS({"ACTION", action_names[action->kind]}), "%s",
               json_get_text(message, "sentence"));
    prescribing_attach(work, message);
    queue_message(work, message);
}

void prescribing_write(struct transaction *work, const struct prescription_change *change,
                       const struct action *action)
{
    struct prescription set = set_after(work->store, change);
    store_put_prescription(work->store, &set, action->time_s);
    fast_usual_evaluate(work);
    struct prescription after = patient_prescription(work->patient).values;
    struct action told = *action;
    if (prescription_changes_any(change, PART_RATE_LOW, PART_RATE_HIGH)) {
        told.kind = ACTION_LIMITS;
        tell(work, &told,
             message_limits(&work->sender, &told, after.limits, work->record.sequence));
    }
    if (prescription_changes_any(change, PART_USE, PART_SPO2_HIGH)) {
        told.kind = ACTION_PRESCRIPTION;
        tell(work, &told, message_action(&work->sender, &told, work->record.sequence));
    }
}
