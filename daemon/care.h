/* What people do to the patient's record. The daemon gives each action its time. */
#pragma once

#include "base/error.h"
#include "trend/timeline.h"

struct daemon;

/* Ties the data to the config's patient, or raises a fault if they are another's. */
void care_check_patient(struct daemon *daemon);

/* Puts the lamp out until the next alert. An episode stays open. */
MUST_CHECK bool care_acknowledge(struct daemon *daemon, struct action *action, struct error *error);

/* Ends an open episode or notice, and learns the baseline again from the next slot. */
MUST_CHECK bool care_rebaseline(struct daemon *daemon, struct action *action, struct error *error);

/*
 * The first half of a change of patient: checks that the next cannot be taken for the last, and
 * tells the receivers that open episodes are over. It may be repeated.
 */
MUST_CHECK bool care_take_leave(struct daemon *daemon, bool keep_identity, struct error *error);

/* The second half: erases everything, undelivered messages too. */
MUST_CHECK bool care_erase(struct daemon *daemon, struct action *action, struct error *error);

/* The config's identifier was corrected, and the data stay. */
void care_same_patient(struct daemon *daemon);

MUST_CHECK bool care_shutter_test(struct daemon *daemon, struct shutter_test *test,
                                  struct error *error);
