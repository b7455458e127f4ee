/* Puts a backup in the place of the database, without undoing what must not be undone. */
#pragma once

#include "ward/settings.h"
#include "ward/store/audit.h"

/*
 * Keeps the enrolments made since, gives out no patient's number again, and marks every patient as
 * not known until their next summary. It logs `entry`, and tells `out` what is left to do.
 */
MUST_CHECK bool restore_backup(const struct ward_settings *settings, const char *backup,
                               const struct audit_entry *entry, FILE *out, struct error *error);
