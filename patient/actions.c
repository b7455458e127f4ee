#include "patient/actions.h"

#include <string.h>

#include "base/text.h"
#include "patient/queue.h"
#include "storage/findings.h"
#include "storage/forget.h"
#include "storage/outbox.h"

static void write_bind(struct transaction *work, const void *unused)
{
    (void)unused;
    text_copy(work->record.identifier, sizeof work->record.identifier,
              work->settings->identity->patient_id);
    store_put_patient(work->store, &work->record);
}

void actions_same_patient(struct faults *faults)
{
    patient_write(faults->patient, write_bind, NULL);
    fault_clear(faults, FAULT_PATIENT_CHANGED);
}

void actions_check_patient(struct faults *faults)
{
    struct patient *patient = faults->patient;
    struct store *store = patient->store;
    struct patient_record stored = store_patient(store);
    if (stored.identifier[0] &&
        strcmp(stored.identifier, patient->settings.identity->patient_id) != 0 &&
        store_has_measures(store))
        fault_report(faults, FAULT_PATIENT_CHANGED,
                     "patient.id is not the one that the data belong to");
    else
        actions_same_patient(faults);
}

static bool check_date_and_patient(const struct faults *faults, struct error *error)
{
    if (!faults->patient->now.trusted)
        return FAIL(error,
                    "the clock is not synchronised, so this cannot be dated; see timedatectl");
    if (fault_is_open(faults, FAULT_PATIENT_CHANGED))
        return FAIL(error, "the config names another patient; run breathctl new-patient first");
    return true;
}

/* Neither the name nor the note is logged: either may name the patient. */
static void record(struct patient *patient, transaction_fn *write, struct action *action,
                   const char *sentence)
{
    action->time_s = patient_now_s(patient);
    patient_write(patient, write, action);
    events_add(&patient->events, EVENT_ACTION, FIELDS({"ACTION", action_names[action->kind]}), "%s",
               sentence);
}

static void write_acknowledge(struct transaction *work, const void *action)
{
    work->record.acknowledged_s = work->sender.now_s;
    store_put_patient(work->store, &work->record);
    store_put_action(work->store, action);
}

bool actions_acknowledge(struct faults *faults, struct action *action, struct error *error)
{
    struct patient *patient = faults->patient;
    if (!patient->episode_open && !faults_have_alert(faults) &&
        !store_use_spell(patient->store).open)
        return FAIL(error, "no alert is open");
    record(patient, write_acknowledge, action, "The open alerts were acknowledged.");
    fault_clear(faults, FAULT_DATABASE_DAMAGED); /* it has no other end */
    return true;
}

static void close_open_alerts(struct transaction *work, enum closure closure)
{
    struct episode episode = store_episode(work->store);
    if (episode.open) {
        queue_message(work, message_episode_closed(&work->sender, &episode, closure));
        episode.open = false;
        store_put_episode(work->store, &episode);
    }
    struct use_spell spell = store_use_spell(work->store);
    if (spell.open) {
        queue_message(work, message_use_closed(&work->sender, &spell, closure));
        spell.open = false;
        store_put_use_spell(work->store, &spell);
    }
}

static void write_rebaseline(struct transaction *work, const void *action)
{
    close_open_alerts(work, CLOSURE_REBASELINE);
    work->record.baseline_from_s = work->sender.now_s;
    store_put_patient(work->store, &work->record);
    store_put_action(work->store, action);
}

bool actions_rebaseline(struct faults *faults, struct action *action, struct error *error)
{
    if (!check_date_and_patient(faults, error))
        return false;
    record(faults->patient, write_rebaseline, action,
           "The baseline is being learnt again, as was asked.");
    return true;
}

/* The config may already name the next patient, and these messages are about the last. */
static void write_closures(struct transaction *work, const void *unused)
{
    (void)unused;
    struct identity_settings leaving = *work->sender.identity;
    if (strcmp(leaving.patient_id, work->record.identifier) != 0) {
        text_copy(leaving.patient_id, sizeof leaving.patient_id, work->record.identifier);
        leaving.patient_label[0] = '\0';
    }
    struct transaction as_leaving = *work;
    as_leaving.sender.identity = &leaving;
    close_open_alerts(&as_leaving, CLOSURE_NEW_PATIENT);
}

static void write_erase(struct transaction *work, const void *action)
{
    store_erase(work->store);
    store_ensure_patient(work->store);
    struct patient_record next = store_patient(work->store);
    text_copy(next.trusted_boot, sizeof next.trusted_boot, work->record.trusted_boot);
    next.trusted_offset_s = work->record.trusted_offset_s;
    store_put_patient(work->store, &next);
    store_put_action(work->store, action);
}

bool actions_check_next_patient(struct patient *patient, bool keep_identity, struct error *error)
{
    const char *last = patient->record.identifier;
    if (!keep_identity && last[0] && strcmp(last, patient->settings.identity->patient_id) == 0 &&
        store_has_measures(patient->store))
        return FAIL(error,
                    "the config still names the last patient; change or remove patient.id and "
                    "reload breathd first, or add --keep-identity");
    return true;
}

void actions_close_for_new_patient(struct patient *patient)
{
    if (patient->episode_open || store_use_spell(patient->store).open)
        patient_write(patient, write_closures, NULL);
}

bool actions_erase(struct faults *faults, struct action *action, struct error *error)
{
    struct patient *patient = faults->patient;
    int undelivered = outbox_backlog(patient->store, "").alerts;
    if (undelivered > 0)
        events_add(&patient->events, EVENT_DATA_DROPPED, NULL,
                   "%d undelivered alerts were discarded, as was asked.", undelivered);
    record(patient, write_erase, action, "All data were erased for a new patient.");
    actions_same_patient(faults);
    return store_scrub(patient->store, error) ||
           FAIL_AT(error, "erased, but not yet overwritten; run it again");
}

static void write_shutter(struct transaction *work, const void *context)
{
    const struct shutter_test *test = context;
    size_t count;
    AUTO(free)
    struct shutter_test *earlier = store_shutter_tests(work->store, 0, test->time_s, &count);
    store_put_shutter_test(work->store, test);
    queue_message(work, message_shutter_test(&work->sender, test, earlier, count));
}

bool actions_shutter_test(struct faults *faults, struct shutter_test *test, struct error *error)
{
    struct patient *patient = faults->patient;
    if (!check_date_and_patient(faults, error))
        return false;
    /* Its time is its key, so it comes after any other of the same second. */
    size_t count;
    test->time_s = patient_now_s(patient);
    AUTO(free)
    struct shutter_test *later =
        store_shutter_tests(patient->store, test->time_s, INT64_MAX, &count);
    for (size_t i = 0; i < count && later[i].time_s == test->time_s; i++)
        test->time_s++;
    patient_write(patient, write_shutter, test);
    return true;
}
