#include "patient/actions.h"

#include "patient/no_breathing.h"
#include "patient/queue.h"
#include "patient/rate_alerts.h"
#include "patient/use_notices.h"
#include "storage/findings.h"

static const char NOT_STORED[] = "it could not be stored; see journalctl -u breathd";

bool actions_check_date_and_patient(const struct patient *patient, struct error *error)
{
    if (!patient->now.trusted)
        return FAIL(error,
                    "the clock is not synchronised, so this cannot be dated; see timedatectl");
    if (fault_is_open(patient, FAULT_PATIENT_CHANGED))
        return FAIL(error, "the config names another patient; run breathctl new-patient first");
    return true;
}

/* Neither the name nor the note is logged: either may name the patient. */
static bool record(struct patient *patient, transaction_fn *write, struct action *action,
                   const char *sentence, struct error *error)
{
    action->time_s = patient_now_s(patient);
    if (!patient_write(patient, write, action))
        return FAIL(error, "%s", NOT_STORED);
    events_add(&patient->events, EVENT_ACTION, FIELDS({"ACTION", action_names[action->kind]}), "%s",
               sentence);
    return true;
}

static void store_and_send(struct transaction *work, const struct action *action)
{
    store_put_action(work->store, action);
    queue_message(work, message_action(&work->sender, action, work->record.sequence));
}

void actions_write_acknowledge(struct transaction *work, const void *action)
{
    notices_acknowledge(work);
    store_and_send(work, action);
}

bool actions_acknowledge(struct patient *patient, struct action *action, struct error *error)
{
    if (!notices_any(&patient->notices, NULL))
        return FAIL(error, "no alert is open");
    if (!record(patient, actions_write_acknowledge, action, "The open alerts were acknowledged.",
                error))
        return false;
    fault_clear(patient, FAULT_DATABASE_DAMAGED); /* it has no other end */
    return true;
}

void actions_close_open_alerts(struct transaction *work, enum closure closure)
{
    rate_alerts_close(work, closure);
    use_notices_close(work, closure);
    if (closure == CLOSURE_NEW_PATIENT)
        no_breathing_close(work);
    notices_close_all(work, closure);
}

void actions_write_rebaseline(struct transaction *work, const void *action)
{
    /* In the minutes after a slot's end, that slot is still the one in progress. */
    int64_t now_s = work->sender.now_s, end_s = work->patient->open.slot.end_s;
    work->record.baseline_from_s = end_s && now_s >= end_s ? end_s - 1 : now_s;
    work->record.accepted = rate_alerts_accepted(work);
    actions_close_open_alerts(work, CLOSURE_REBASELINE);
    store_and_send(work, action);
}

bool actions_rebaseline(struct patient *patient, struct action *action, struct error *error)
{
    if (!actions_check_date_and_patient(patient, error))
        return false;
    return record(patient, actions_write_rebaseline, action,
                  "The baseline is being learnt again, as was asked.", error);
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

bool actions_shutter_test(struct patient *patient, struct shutter_test *test, struct error *error)
{
    if (!actions_check_date_and_patient(patient, error))
        return false;
    /* Its time is its key, so it comes after any other of the same second. */
    size_t count;
    test->time_s = patient_now_s(patient);
    AUTO(free)
    struct shutter_test *later =
        store_shutter_tests(patient->store, test->time_s, INT64_MAX, &count);
    for (size_t i = 0; i < count && later[i].time_s == test->time_s; i++)
        test->time_s++;
    return patient_write(patient, write_shutter, test) || FAIL(error, "%s", NOT_STORED);
}
