/* Whether the ward can store, and its record of how it has been. See schema/2/service.sql. */
#pragma once

#include "sql/sql.h"

/*
 * Whether a message could be stored now. It writes, in a transaction of its own, unless such a
 * test has passed in the last `max_age_s` and nothing has failed since.
 */
MUST_CHECK bool service_test_storage(struct store *db, int64_t now_s, int max_age_s,
                                     struct error *error);

/* Any thread calls this when a transaction has failed. The next test is then a thorough one. */
void service_note_failure(void);

/* In the transaction that looks for news. */
void service_note_worked(struct store *db, int64_t now_s);

/* `failure` is empty if the backup was made and checked. */
void service_note_backup(struct store *db, const char *failure, int64_t now_s);

/* A time of 0 is never. */
struct service_record {
    int64_t written_s, worked_s;
    int64_t outage_end_s;
    int64_t restored_s;
    int64_t backup_s;
    char backup_failure[1024];
};

struct service_record service_record(struct store *db);

/* On the disk that holds the path, for a user who is not root. -1 if that cannot be told. */
int64_t service_free_bytes(const char *path);

/* Only one process may serve or restore a database. Returns what to close afterwards, or -1. */
MUST_CHECK int service_lock(const char *database, struct error *error);
