/* Keeps one person's data, from one kind of source, in a record; and hands it to the next. */
#pragma once

#include "patient/faults.h"

/* Fails if the record holds data from another kind of source than the settings'. Writes nothing. */
MUST_CHECK bool identity_check_source(const struct patient *patient, struct error *error);

/* Ties the data to the config's patient, or raises a fault if they are another's. */
void identity_check_patient(struct patient *patient);

/* The config now names the same person in another way, and the data stay. */
void identity_confirm_same_patient(struct patient *patient);

/* A change of patient has three steps. The first checks that the next differs from the last. */
MUST_CHECK bool identity_check_next_patient(const struct patient *patient, bool keep_identity,
                                            struct error *error);

/* The second tells the receivers that open alerts are over. It may be repeated. */
void identity_close_open_alerts(struct patient *patient);

/* The third erases everything, undelivered messages too. */
MUST_CHECK bool identity_erase(struct patient *patient, struct action *action, struct error *error);
