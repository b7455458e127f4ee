#include "patient/setups.h"

#include <math.h>

#include "patient/queue.h"
#include "storage/setups.h"
#include "storage/tubing.h"
#include "uplink/message/setup.h"

static void write_setup(struct transaction *work, const void *record)
{
    store_put_setup(work->store, record);
    queue_message(work,
                  message_setup_record(&work->sender, record, store_setup_count(work->store)));
}

bool setups_add(struct patient *patient, struct setup_record *record, struct error *error)
{
    if (fault_is_open(patient, FAULT_PATIENT_CHANGED))
        return FAIL(error, "the config names another patient; run breathctl new-patient first");
    record->time_s = patient->now.trusted ? (double)patient_now_s(patient) : NAN;
    if (!patient_write(patient, write_setup, record))
        return FAIL(error, "the database did not take it; see breathctl doctor");
    events_add(&patient->events, EVENT_ACTION, FIELDS({"ACTION", "setup"}),
               "The installation %s its checks%s%s.", record->passed ? "passed" : "failed",
               record->problem[0] ? ": " : "", record->problem);
    return true;
}

static void write_tubing(struct transaction *work, const void *memory)
{
    store_put_tubing(work->store, memory);
}

bool setups_keep_tubing(struct patient *patient, const struct tubing_memory *memory)
{
    return patient_write(patient, write_tubing, memory);
}
