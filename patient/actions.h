/* What people do to the patient's record. Each action is given its time here. */
#pragma once

#include "patient/faults.h"
#include "patient/notices.h"

/* Puts the lamp out until the next alert. An episode stays open. */
MUST_CHECK bool actions_acknowledge(struct patient *patient, struct action *action,
                                    struct error *error);

/* Ends an open episode or notice, and learns the baseline again from the next slot. */
MUST_CHECK bool actions_rebaseline(struct patient *patient, struct action *action,
                                   struct error *error);

MUST_CHECK bool actions_shutter_test(struct patient *patient, struct shutter_test *test,
                                     struct error *error);

/* For a caller that makes an action part of its own transaction. `action` is a struct action. */
MUST_CHECK bool actions_check_date_and_patient(const struct patient *patient, struct error *error);
void actions_write_acknowledge(struct transaction *work, const void *action);
void actions_write_rebaseline(struct transaction *work, const void *action);

/* Ends all that is open about the patient, and tells the receivers why. */
void actions_close_open_alerts(struct transaction *work, enum closure closure);
