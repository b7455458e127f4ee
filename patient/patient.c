#include "patient/patient.h"

#include <math.h>

#include "storage/findings.h"

enum {
    MAX_ATTEMPTS = 4 /* as it is; salvaged; without findings; in memory */
};

int64_t patient_now_s(const struct patient *patient)
{
    double now_s = patient_wall_s(patient, patient->now.steady_s);
    return (int64_t)(patient->now.trusted ? now_s : fmax(now_s, patient->open.until_s));
}

static enum store_result attempt(struct patient *patient, transaction_fn *write,
                                 const void *context, struct error *error)
{
    const struct patient_settings *settings = &patient->settings;
    struct store *store = patient->store;
    size_t earlier_events = patient->events.count;
    store_begin(store);
    store_ensure_patient(store);
    struct transaction work = {patient, settings, store, &patient->events, store_patient(store)};
    work.sender =
        (struct sender){settings->identity, work.record.epoch, patient_now_s(patient),
                        settings->use->prescribed_h > 0 ? settings->use->prescribed_h : NAN};
    write(&work, context);
    struct patient_record record = store_patient(store);
    bool episode_open = store_episode(store).open;
    enum store_result result = store_commit(store, error);
    if (result == STORE_OK) {
        patient->record = record;
        patient->episode_open = episode_open;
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
