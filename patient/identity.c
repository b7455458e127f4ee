#include "patient/identity.h"

#include "base/text.h"
#include "patient/actions.h"
#include "storage/findings.h"
#include "storage/forget.h"
#include "storage/outbox.h"

bool identity_check_source(const struct patient *patient, struct error *error)
{
    enum source_kind stored = store_patient(patient->store).source;
    struct open_slot open;
    if (stored == SOURCE_NOT_SET || stored == patient->settings.source ||
        (!store_open_slot(patient->store, &open) && !store_has_measures(patient->store)))
        return true;
    return FAIL(error,
                "it holds data from a %s, and the config names a %s; put the %s back in the "
                "config, or set storage.database to another file",
                source_kind_names[stored], source_kind_names[patient->settings.source],
                source_kind_names[stored]);
}

static void write_identity(struct transaction *work, const void *unused)
{
    (void)unused;
    const struct identity_settings *identity = work->settings->identity;
    struct patient_record *record = &work->record;
    /* An empty record may have come with an image, and then every clone has its seed. */
    if (!record_is_of(record, identity) && !store_has_measures(work->store))
        text_copy(record->id_seed, sizeof record->id_seed, store_new_patient(work->store).id_seed);
    record_set_identity(record, identity, work->settings->source);
}

void identity_confirm_same_patient(struct patient *patient)
{
    patient_write(patient, write_identity, NULL);
    fault_clear(patient, FAULT_PATIENT_CHANGED);
}

void identity_check_patient(struct patient *patient)
{
    struct store *store = patient->store;
    struct patient_record stored = store_patient(store);
    if (!stored.id_seed[0] || record_is_of(&stored, patient->settings.identity) ||
        !store_has_measures(store))
        identity_confirm_same_patient(patient);
    else
        fault_report(patient, FAULT_PATIENT_CHANGED,
                     "the patient's id, system or label is not that of the stored data");
}

bool identity_check_next_patient(const struct patient *patient, bool keep_identity,
                                 struct error *error)
{
    struct patient_record last = store_patient(patient->store);
    if (!keep_identity && last.identifier[0] && record_is_of(&last, patient->settings.identity) &&
        store_has_measures(patient->store))
        return FAIL(error,
                    "the config still names the last patient; change or remove patient.id and "
                    "reload breathd first, or add --keep-identity");
    return true;
}

static void write_closures(struct transaction *work, const void *unused)
{
    (void)unused;
    actions_close_open_alerts(work, CLOSURE_NEW_PATIENT);
}

void identity_close_open_alerts(struct patient *patient)
{
    patient_write(patient, write_closures, NULL);
}

static void write_erasure(struct transaction *work, const void *action)
{
    notices_close_all(work, CLOSURE_NEW_PATIENT); /* any that has opened since the second step */
    store_erase(work->store);
    struct patient_record next = store_new_patient(work->store);
    text_copy(next.trusted_boot, sizeof next.trusted_boot, work->record.trusted_boot);
    next.trusted_offset_s = work->record.trusted_offset_s;
    next.sequence = work->record.sequence;
    work->record = next;
    write_identity(work, NULL);
    store_put_action(work->store, action);
}

bool identity_erase(struct patient *patient, struct action *action, struct error *error)
{
    int undelivered = outbox_backlog(patient->store, "").alerts;
    action->time_s = patient_now_s(patient);
    if (!patient_write(patient, write_erasure, action))
        return FAIL(error, "nothing could be erased; see the journal");
    if (undelivered > 0)
        events_add(&patient->events, EVENT_DATA_DROPPED, NULL,
                   "%d undelivered alerts were discarded, as was asked.", undelivered);
    events_add(&patient->events, EVENT_ACTION, FIELDS({"ACTION", action_names[action->kind]}),
               "All data were erased for a new patient.");
    fault_clear(patient, FAULT_PATIENT_CHANGED);
    return store_scrub(patient->store, error) ||
           FAIL_AT(error, "erased, but not yet overwritten; run it again");
}
