/* The patient's status as the database has it now. */
#pragma once

#include "patient/patient.h"
#include "trend/patient_status.h"

struct patient_status patient_status_load(const struct patient *patient);

/* All zero is empty. */
struct status_cache {
    struct patient_status status;
    unsigned writes;
    double loaded_s; /* on the steady clock */
};

/* For a caller that asks often. It loads the status again after a write, and once a minute. */
const struct patient_status *patient_status_cached(const struct patient *patient,
                                                   struct status_cache *cache);

/* Adds it to a message that has none, if the message is of a kind that carries one. */
void patient_status_attach(struct transaction *work, json_t *message);
