/* What people do to the patient's record. Each action is given its time here. */
#pragma once

#include "patient/faults.h"

/* Ties the data to the config's patient, or raises a fault if they are another's. */
void actions_check_patient(struct faults *faults);

/* Puts the lamp out until the next alert. An episode stays open. */
MUST_CHECK bool actions_acknowledge(struct faults *faults, struct action *action,
                                    struct error *error);

/* Ends an open episode or notice, and learns the baseline again from the next slot. */
MUST_CHECK bool actions_rebaseline(struct faults *faults, struct action *action,
                                   struct error *error);

/* A change of patient has three steps. The first checks that the next differs from the last. */
MUST_CHECK bool actions_check_next_patient(struct patient *patient, bool keep_identity,
                                           struct error *error);

/* The second tells the receivers that open alerts are over. It may be repeated. */
void actions_close_for_new_patient(struct patient *patient);

/* The third erases everything, undelivered messages too. */
MUST_CHECK bool actions_erase(struct faults *faults, struct action *action, struct error *error);

/* The config's identifier was corrected, and the data stay. */
void actions_same_patient(struct faults *faults);

MUST_CHECK bool actions_shutter_test(struct faults *faults, struct shutter_test *test,
                                     struct error *error);
