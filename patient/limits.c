#include "patient/limits.h"

#include "patient/actions.h"
#include "patient/queue.h"
#include "storage/findings.h"

struct limits_change {
    struct rate_limits limits;
    const struct action *action;
};

void limits_write(struct transaction *work, struct rate_limits limits, const struct action *action)
{
    store_put_limits(work->store, limits);
    store_put_action(work->store, action);
    struct rate_limits in_force = rate_limits_or(limits, work->settings->trend->limits);
    queue_message(work, message_limits(&work->sender, action, in_force, work->record.sequence));
    events_add(work->events, EVENT_ACTION, FIELDS({"ACTION", action_names[ACTION_LIMITS]}),
               "The limits were set to under %g/min, and %g/min or more.", in_force.low_bpm,
               in_force.high_bpm);
}

static void write_change(struct transaction *work, const void *context)
{
    const struct limits_change *change = context;
    limits_write(work, change->limits, change->action);
}

bool limits_set(struct patient *patient, struct rate_limits limits, struct action *action,
                struct error *error)
{
    struct rate_limits in_force = rate_limits_or(limits, patient->settings.trend->limits);
    if (!rate_limits_check(&in_force, error) || !actions_check_date_and_patient(patient, error))
        return false;
    action->kind = ACTION_LIMITS;
    action->time_s = patient_now_s(patient);
    return patient_write(patient, write_change, &(struct limits_change){limits, action}) ||
           FAIL(error, "the limits could not be stored; see journalctl -u breathd");
}
