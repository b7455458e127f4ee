#include "ward/store/backups.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <libgen.h>
#include <sys/stat.h>

#include "base/civil.h"
#include "ward/store/service.h"
#include "ward/store/tables.h"

bool backups_write(struct store *db, const char *path, struct error *error)
{
    AUTO(close) int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (fd < 0)
        return FAIL(error, "%s: %m", path);
    SQL_RUN(db, "VACUUM INTO ?1", TEXT(path));
    if (store_check(db, error) && (fsync(fd) == 0 || FAIL(error, "%m")) &&
        tables_verify(path, error))
        return true;
    unlink(path);
    return FAIL_AT(error, "%s was not written", path);
}

static struct backup_path path_of(const struct ward_settings *settings, const char *name)
{
    struct backup_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", settings->backup_folder, name);
    return path;
}

static struct backup_path daily_path(const struct ward_settings *settings, int64_t now_s)
{
    char name[64];
    snprintf(name, sizeof name, "daily-%s.db", civil_date_text(civil_local_day(now_s, NULL)).text);
    return path_of(settings, name);
}

bool backups_is_daily_due(struct store *db, const struct ward_settings *settings, int64_t now_s)
{
    /* An empty ward, as after its database was deleted, must not push the good backups out. */
    return settings->keep_backups > 0 && access(daily_path(settings, now_s).text, F_OK) != 0 &&
           SQL_NUMBER(db, "SELECT EXISTS (SELECT 1 FROM gateways)");
}

static int is_daily(const struct dirent *entry)
{
    return fnmatch("daily-[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9].db", entry->d_name, 0) == 0;
}

/* It runs before the new one has its name, which is therefore kept whatever the clock says. */
static void make_room(const struct ward_settings *settings)
{
    AUTO(free) struct dirent **entries = NULL;
    int count = scandir(settings->backup_folder, &entries, is_daily, alphasort);
    for (int i = 0; i < count; i++) {
        if (count - i >= settings->keep_backups)
            unlink(path_of(settings, entries[i]->d_name).text);
        free(entries[i]);
    }
}

bool backups_sync_folder(const char *file, struct error *error)
{
    char copy[PATH_MAX];
    text_copy(copy, sizeof copy, file);
    const char *folder = dirname(copy);
    AUTO(close) int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return (fd >= 0 && fsync(fd) == 0) || FAIL(error, "%s: %m", folder);
}

static bool make_folder(const struct ward_settings *settings, struct error *error)
{
    return mkdir(settings->backup_folder, 0700) == 0 || errno == EEXIST ||
           FAIL(error, "%s: %m", settings->backup_folder);
}

bool backups_write_daily(const struct ward_settings *settings, int64_t now_s, struct error *error)
{
    struct backup_path partial = path_of(settings, "daily.partial");
    struct backup_path whole = daily_path(settings, now_s);
    unlink(partial.text);
    AUTO(store_close) struct store *db = tables_open(settings->database, error);
    if (!db || !make_folder(settings, error))
        return false;
    /* A backup must never be what fills the ward's disk. */
    int64_t free_bytes = service_free_bytes(settings->backup_folder);
    int64_t needed_bytes = 2 * store_size_bytes(db);
    if (free_bytes >= 0 && free_bytes < needed_bytes)
        return FAIL(error, "%s: %lld KiB are free, and a backup wants %lld",
                    settings->backup_folder, (long long)free_bytes / 1024,
                    (long long)needed_bytes / 1024);
    if (!backups_write(db, partial.text, error))
        return false;
    make_room(settings);
    return (rename(partial.text, whole.text) == 0 || FAIL(error, "%s: %m", whole.text)) &&
           backups_sync_folder(whole.text, error);
}

struct backup_path backups_enrolments_path(const struct ward_settings *settings)
{
    return path_of(settings, "enrolments.db");
}

bool backups_copy_enrolments(struct store *db, const struct ward_settings *settings,
                             struct error *error)
{
    struct backup_path path = backups_enrolments_path(settings);
    int64_t changes = SQL_NUMBER(db, "SELECT enrolment_changes FROM service");
    bool is_missing = access(path.text, F_OK) != 0;
    if (!changes && !(is_missing && SQL_NUMBER(db, "SELECT EXISTS (SELECT 1 FROM gateways)")))
        return store_check(db, error);
    if (!make_folder(settings, error))
        return false;
    SQL_RUN(db, "ATTACH ?1 AS copy", TEXT(path.text));
    sql_script(db, "BEGIN; CREATE TABLE IF NOT EXISTS copy.gateways "
                   "(id TEXT PRIMARY KEY, secret TEXT, enrolled_s INTEGER) WITHOUT ROWID;"
                   "REPLACE INTO copy.gateways SELECT id, secret, enrolled_s FROM main.gateways "
                   "EXCEPT SELECT * FROM copy.gateways");
    bool is_copied = store_commit(db, error) == STORE_OK;
    sqlite3_exec(db->db, "DETACH copy", NULL, NULL, NULL);
    if (!is_copied)
        return FAIL_AT(error, "%s was not written", path.text);
    SQL_RUN(db, "UPDATE service SET enrolment_changes = max(0, enrolment_changes - ?1)",
            WHOLE(changes));
    return store_check(db, error);
}
