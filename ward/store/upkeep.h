/* Retention, and erasing a patient. What can fail makes its own transactions. */
#pragma once

#include "uplink/http/join.h"
#include "ward/settings.h"
#include "ward/store/audit.h"

/*
 * Deletes what is older than the settings keep, for the next few patients after `*patient`, and
 * moves that on. It is 0 again after the last. Whatever is still open stays.
 */
MUST_CHECK bool upkeep_expire(struct store *db, const struct ward_settings *settings, int64_t now_s,
                              int64_t *patient, struct error *error);

/* A gateway whose next message would bring the person's record back. Empty if there is none. */
struct gateway_id upkeep_find_keeper(struct store *db, int64_t person);

/* Overwrites all that is held of the entry's patient, and logs that with the entry. */
void upkeep_delete_patient(struct store *db, const struct audit_entry *entry);

/*
 * SQLite's log keeps earlier copies of what was deleted. Call this outside a transaction. False if
 * the log was in use.
 */
bool upkeep_empty_log(struct store *db);

/* Those three in turn. */
MUST_CHECK bool upkeep_erase(struct store *db, const struct audit_entry *entry,
                             struct error *error);
