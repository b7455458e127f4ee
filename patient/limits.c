#include "patient/limits.h"

#include "patient/actions.h"
#include "patient/prescribing.h"

struct limits_change {
    struct prescription_change change;
    const struct action *action;
};

static void write_change(struct transaction *work, const void *context)
{
    const struct limits_change *limits = context;
    prescribing_write(work, &limits->change, limits->action);
}

bool limits_set(struct patient *patient, struct rate_limits limits, struct action *action,
                struct error *error)
{
    struct rate_limits in_force = rate_limits_or(limits, patient->settings.trend->limits);
    if (!rate_limits_check(&in_force, error) || !actions_check_date_and_patient(patient, error))
        return false;
    action->time_s = patient_now_s(patient);
    struct limits_change change = {prescription_change_of_limits(limits), action};
    return patient_write(patient, write_change, &change) ||
           FAIL(error, "the limits could not be stored; see journalctl -u breathd");
}
