/* What ids derive from. Gateways that were cloned from one image share a record's own seed. */
#pragma once

#include "base/settings/identity.h"
#include "base/uuid.h"

/* It differs with the gateway and the patient, and each time that the clock was turned back. */
static inline struct uuid seed_of_ids(const char *record_seed, int rewinds,
                                      const struct identity_settings *identity)
{
    const char *person = identity->patient_id[0] ? identity->patient_id : identity->patient_label;
    struct uuid patient = uuid_named("%s\n%s", identity->patient_system, person);
    return uuid_named("%s/%d/%s/%s", record_seed, rewinds, patient.text, identity->gateway_id);
}
