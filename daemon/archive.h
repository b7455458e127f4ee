/*
 * The daemon's hold on the database. A write always lands somewhere: a damaged file is set aside
 * for a new one, and while the disk takes nothing, work goes on in a copy in memory.
 */
#pragma once

#include "storage/patient.h"
#include "storage/store.h"
#include "uplink/message.h"

struct daemon;

struct archive {
    struct store *store;           /* read it freely; write through archive_write() */
    struct patient_record patient; /* these two are as of the last write */
    bool episode_open;
    unsigned writes; /* counts up, so that other parts can tell when to look again */
    bool in_memory;
    double retry_s; /* when to try the disk again, on the real steady clock */
    int damages;    /* found within a day of each other */
    double damaged_s;
    int lock_fd;
};

/* One transaction. */
struct job {
    struct daemon *daemon;
    struct store *store;
    struct patient_record patient;
    struct sender sender;
    json_t *alerts; /* those posted, to be logged once they are committed */
};

/* It may be run again on another database, so it must change nothing but that. */
typedef void job_fn(struct job *job, const void *context);

/* STORE_REFUSED calls for a person; after any other failure a restart may help. */
MUST_CHECK enum store_result archive_open(struct daemon *daemon, struct error *error);
void archive_close(struct daemon *daemon);

void archive_write(struct daemon *daemon, job_fn *work, const void *context);

/* Deals with a read that failed, and tries the disk again when it is time. */
void archive_tick(struct daemon *daemon);
