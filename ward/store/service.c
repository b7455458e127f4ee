#include "ward/store/service.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <sys/file.h>
#include <sys/statvfs.h>

#include "base/civil.h"

enum {
    /* More than a message takes. A write of one page can pass on a disk with no room for one. */
    MESSAGE_ROOM_BYTES = 256 * 1024,
    WORKED_EVERY_S = 10,
    OUTAGE_S = 2 * MINUTE_S, /* after a shorter one, gateways try again within minutes */
};

static atomic_bool has_failed;

void service_note_failure(void)
{
    has_failed = true;
}

int64_t service_free_bytes(const char *path)
{
    struct statvfs disk;
    if (statvfs(path, &disk) != 0 || disk.f_blocks == 0)
        return -1;
    return (int64_t)disk.f_bavail * (int64_t)disk.f_frsize;
}

bool service_test_storage(struct store *db, int64_t now_s, int max_age_s, struct error *error)
{
    bool is_thorough = atomic_exchange(&has_failed, false);
    /* SQLite would go on for a while in the room that its log already has. */
    int64_t free_bytes = service_free_bytes(db->path);
    if (free_bytes >= 0 && free_bytes < MESSAGE_ROOM_BYTES)
        sql_note(db, SQLITE_FULL);
    store_begin(db);
    SQL_RUN(db,
            "UPDATE service SET outage_end_s = ?1 "
            "WHERE written_s > 0 AND ?1 - written_s > ?2",
            WHOLE(now_s), WHOLE(OUTAGE_S));
    SQL_RUN(db,
            "UPDATE service SET written_s = ?1, padding = iif(?3, randomblob(?4), NULL) "
            "WHERE ?3 OR abs(?1 - written_s) > ?2",
            WHOLE(now_s), WHOLE(max_age_s), WHOLE(is_thorough), WHOLE(MESSAGE_ROOM_BYTES));
    if (store_commit(db, error) == STORE_OK)
        return true;
    service_note_failure();
    return false;
}

void service_note_worked(struct store *db, int64_t now_s)
{
    SQL_RUN(db, "UPDATE service SET worked_s = ?1 WHERE abs(?1 - worked_s) >= ?2", WHOLE(now_s),
            WHOLE(WORKED_EVERY_S));
}

void service_note_backup(struct store *db, const char *failure, int64_t now_s)
{
    SQL_RUN(db, "UPDATE service SET backup_failure = ?1, backup_s = iif(?1 = '', ?2, backup_s)",
            TEXT(failure), WHOLE(now_s));
}

struct service_record service_record(struct store *db)
{
    struct service_record record = {0};
    SQL_ROWS(rows, db,
             "SELECT written_s, worked_s, outage_end_s, restored_s, backup_s, "
             "backup_failure FROM service");
    if (sql_next_row(&rows)) {
        record.written_s = sql_whole(&rows);
        record.worked_s = sql_whole(&rows);
        record.outage_end_s = sql_whole(&rows);
        record.restored_s = sql_whole(&rows);
        record.backup_s = sql_whole(&rows);
        SQL_COPY(&rows, record.backup_failure);
    }
    return record;
}

/* A file of its own, since closing any descriptor of the database would drop SQLite's locks. */
int service_lock(const char *database, struct error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s.lock", database);
    int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) == 0)
        return fd;
    if (errno == EWOULDBLOCK)
        error_set(error, "%s is being served or restored; first run: systemctl stop breathd-ward",
                  database);
    else
        error_set(error, "%s: %m", path);
    close_auto(&fd);
    return -1;
}
