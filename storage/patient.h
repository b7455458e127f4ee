/* The one row that says whose database this is. */
#pragma once

#include "storage/store.h"

struct patient_record {
    char epoch[40];          /* random, made once for each patient; message ids derive from it */
    char identifier[129];    /* the config's patient.id that the data belong to; may be empty */
    int64_t baseline_from_s; /* slots that began earlier do not count towards the baseline */
    int64_t acknowledged_s;  /* of the last ack; 0 once an alert has come after it */
    char trusted_boot[40];   /* the boot in which the clock was last known to be right */
    double trusted_offset_s; /* and how far the wall clock was then from the monotonic one */
};

/* Makes the row, with a new epoch, where there is none. */
void store_ensure_patient(struct store *store);

/* All zero if there is none. */
struct patient_record store_patient(struct store *store);
void store_put_patient(struct store *store, const struct patient_record *patient);
