/*
 * Gives the patient a store, so that a write always lands somewhere: a damaged file is set aside
 * for a new one, and while the disk takes nothing, work goes on in a copy in memory.
 */
#pragma once

#include "patient/faults.h"

struct database {
    struct patient *patient;
    const char *path;
    int lock_fd; /* starts as -1 */
    bool in_memory;
    bool salvaging; /* a damaged file was set aside, and the alert on that is not yet stored */
    double retry_s; /* when to try the disk again, on the real steady clock */
    int damages;    /* found within a day of each other */
    double damaged_s;
};

/* STORE_REFUSED calls for a person; after any other failure a restart may help. */
MUST_CHECK enum store_result database_open(struct database *database, struct error *error);
void database_close(struct database *database);

/* Fails if an erasure would leave some of the data behind. */
MUST_CHECK bool database_check_erasable(const struct database *database, struct error *error);

/* Deals with a read that failed, and tries the disk again when it is time. */
void database_tick(struct database *database);
