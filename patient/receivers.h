/* Keeps the queues true to the config, and tells the technician of an alert that does not arrive.
 */
#pragma once

#include "patient/faults.h"

/*
 * After the config was read. What waits under a name that is gone goes to each receiver that
 * subscribes to it and has not had it, so that renaming a receiver loses nothing. A
 * receiver that is new is told of what is open.
 */
void receivers_take_over_queues(struct patient *patient);

bool receivers_include(const struct patient_settings *settings, const char *name);

struct delivery_watch {
    struct patient *patient;
    unsigned writes_seen; /* the queues are read again after a write, */
    int64_t looked_s;     /* and after a minute */
};

/* Reports FAULT_ALERT_UNDELIVERED while a clinical alert is overdue, and clears it after. */
void receivers_watch_delivery(struct delivery_watch *watch);
