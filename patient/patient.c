#include "patient/patient.h"

#include <math.h>
#include <string.h>

#include "storage/notices.h"
#include "storage/prescription.h"

enum {
    MAX_ATTEMPTS = 4 /* as it is; salvaged; without findings; in memory */
};

int64_t patient_now_s(const struct patient *patient)
{
    double now_s = patient_wall_s(patient, patient->now.steady_s);
    return (int64_t)(patient->now.trusted ? now_s : fmax(now_s, patient->open.until_s));
}

struct prescription_in_force patient_prescription(const struct patient *patient)
{
    const struct patient_settings *settings = &patient->settings;
    return store_prescription_in_force(patient->store, PRESCRIPTION_NOW, settings->prescription,
                                       settings->use, settings->trend);
}

static struct sender sender_of(const struct transaction *work,
                               const struct identity_settings *identity, const char *id_seed)
{
    const struct patient_settings *settings = work->settings;
    struct prescription_in_force in_force = patient_prescription(work->patient);
    return (struct sender){
        .identity = identity,
        .id_seed = id_seed,
        .now_s = patient_now_s(work->patient),
        .prescribed_h = in_force.values.use_h,
        .hours_are_default = in_force.origins[PART_USE] == PART_BY_DEFAULT,
        .patient_seed = work->record.id_seed,
        .source = settings->source,
        .time_in_doubt = !work->patient->now.trusted,
    };
}

static enum store_result attempt(struct patient *patient, transaction_fn *write,
                                 const void *context, struct error *error)
{
    struct store *store = patient->store;
    size_t earlier_events = patient->events.count;
    store_begin(store);
    struct patient_record stored = store_patient(store);
    struct transaction work = {patient, &patient->settings, store, &patient->events, stored};
    if (!work.record.id_seed[0]) {
        work.record = store_new_patient(store);
        record_set_identity(&work.record, patient->settings.identity, patient->settings.source);
    }
    /* The config may already name the next patient, but all that is sent is about this record. */
    struct identity_settings identity = record_identity(&work.record, patient->settings.identity);
    struct uuid id_seed = seed_of_ids(work.record.id_seed, work.record.rewinds, &identity);
    work.sender = sender_of(&work, &identity, id_seed.text);
    write(&work, context);
    /* A row that is written again wears the card; a false difference costs no more than that. */
    /* NOLINTNEXTLINE(*-suspicious-memory-*,cert-exp42-c,cert-flp37-c) */
    if (memcmp(&work.record, &stored, sizeof stored) != 0)
        store_put_patient(store, &work.record);
    struct notices notices = store_notices(store);
    enum store_result result = store_commit(store, error);
    if (result == STORE_OK) {
        patient->record = work.record;
        patient->notices = notices;
        patient->writes++;
    } else {
        patient->events.count = earlier_events;
    }
    return result;
}

bool patient_write(struct patient *patient, transaction_fn *write, const void *context)
{
    struct error error;
    for (int attempts = 1; attempts <= MAX_ATTEMPTS; attempts++) {
        enum store_result result = attempt(patient, write, context, &error);
        if (result == STORE_OK)
            return true;
        if (result == STORE_INVALID || !patient->recover)
            break;
        patient->recover(patient->context, result, &error);
    }
    events_add(&patient->events, EVENT_DATA_DROPPED, NULL, "A record could not be stored: %s.",
               error.text);
    return false;
}
