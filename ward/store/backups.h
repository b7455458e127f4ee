/* Copies of the database, and of the enrolments. Call these outside any transaction. */
#pragma once

#include <limits.h>

#include "sql/sql.h"
#include "ward/settings.h"

/* A consistent copy while the ward runs, checked by opening it. The file must not exist. */
MUST_CHECK bool backups_write(struct store *db, const char *path, struct error *error);

/* Whether today has no daily backup yet, and there is something to keep. */
bool backups_is_daily_due(struct store *db, const struct ward_settings *settings, int64_t now_s);

/* Writes today's over a connection of its own, and only then deletes the oldest. */
MUST_CHECK bool backups_write_daily(const struct ward_settings *settings, int64_t now_s,
                                    struct error *error);

struct backup_path {
    char text[PATH_MAX];
};

/* A small database beside the backups, with the table `gateways`. It is never a day old. */
struct backup_path backups_enrolments_path(const struct ward_settings *settings);

/* Brings that up to date, if a gateway has been enrolled or revoked. It forgets none. */
MUST_CHECK bool backups_copy_enrolments(struct store *db, const struct ward_settings *settings,
                                        struct error *error);

/* Makes a new or changed name in the file's folder last through a power cut. */
MUST_CHECK bool backups_sync_folder(const char *file, struct error *error);
