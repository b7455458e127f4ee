/* Retention, and erasing a patient. Each makes its own transactions. */
#pragma once

#include "ward/settings.h"
#include "ward/store/audit.h"

/*
 * Deletes what is older than the settings keep, for the next few patients after `*patient`, and
 * moves that on. It is 0 again after the last. Whatever is still open stays.
 */
MUST_CHECK bool upkeep_expire(struct store *db, const struct ward_settings *settings, int64_t now_s,
                              int64_t *patient, struct error *error);

/* Overwrites all that is held of the entry's patient, and logs that with the entry. */
MUST_CHECK bool upkeep_erase(struct store *db, const struct audit_entry *entry,
                             struct error *error);
