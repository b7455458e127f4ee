#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/text.h"
#include "sql/sql.h"

enum {
    /* Readers never block the daemon in WAL mode. This covers a checkpoint or a recovery. */
    BUSY_TIMEOUT_MS = 500,
};

static char *uri_of(const char *path, const char *options)
{
    sqlite3_str *uri = sqlite3_str_new(NULL);
    sqlite3_str_appendall(uri, path[0] == '/' ? "file://" : "file:");
    for (; *path; path++)
        sqlite3_str_appendf(uri, strchr("%?#", *path) ? "%%%02X" : "%c", *path);
    sqlite3_str_appendf(uri, "?%s", options);
    return sqlite3_str_finish(uri);
}

struct store *sql_connect(const char *path, int flags, const char *uri_options)
{
    struct store *store = memory_new(1, sizeof *store);
    text_copy(store->path, sizeof store->path, path);
    char *uri = uri_of(path, uri_options);
    if (sql_note(store, sqlite3_open_v2(uri, &store->db, flags | SQLITE_OPEN_URI, NULL)))
        sqlite3_busy_timeout(store->db, BUSY_TIMEOUT_MS);
    sqlite3_free(uri);
    return store;
}

int64_t sql_file_size(const char *path, const char *ending)
{
    char name[PATH_MAX];
    struct stat status;
    snprintf(name, sizeof name, "%s%s", path, ending);
    return stat(name, &status) == 0 ? status.st_size : -1;
}

struct store *sql_connect_to_read(const char *path)
{
    struct store *store = sql_connect(path, SQLITE_OPEN_READONLY, "");
    sql_script(store, "PRAGMA user_version");
    if (store->code == SQLITE_OK || store->code == SQLITE_CORRUPT || store->code == SQLITE_NOTADB ||
        store->code == SQLITE_BUSY)
        return store;
    /* The log's index could not be written. "immutable" needs none, but would skip the log. */
    store_close(store);
    return sql_connect(path, SQLITE_OPEN_READONLY,
                       sql_file_size(path, "-wal") > 0 ? "readonly_shm=1" : "immutable=1");
}

bool sql_note(struct store *store, int code)
{
    if (store->code != SQLITE_OK)
        return false;
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    /* A sector that cannot be read is damage, and will not mend as a full disk does. */
    bool unreadable = sqlite3_extended_errcode(store->db) == SQLITE_IOERR_CORRUPTFS;
    store->code = unreadable ? SQLITE_CORRUPT : code & 0xFF;
    bool current = sqlite3_errcode(store->db) == store->code;
    int cause = sqlite3_system_errno(store->db);
    bool by_system = cause && (store->code == SQLITE_CANTOPEN || store->code == SQLITE_IOERR);
    return FAIL(&store->error, "%s: %s%s%s", store->path,
                current ? sqlite3_errmsg(store->db) : sqlite3_errstr(code), by_system ? ": " : "",
                by_system ? strerror(cause) : "");
}

enum store_result store_failure(struct store *store, struct error *error)
{
    int code = store->code;
    if (code == SQLITE_OK)
        return STORE_OK;
    store->code = SQLITE_OK;
    *error = store->error;
    if (code == SQLITE_CONSTRAINT || code == SQLITE_MISMATCH || code == SQLITE_TOOBIG)
        return STORE_INVALID;
    /* Our statements are sound, so a plain error means that a table or column has gone. */
    bool damaged = code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR;
    return damaged ? STORE_DAMAGED : STORE_UNWRITABLE;
}

void sql_script(struct store *store, const char *sql)
{
    if (store->code == SQLITE_OK)
        sql_note(store, sqlite3_exec(store->db, sql, NULL, NULL, NULL));
}

void sql_copy_database(struct store *to, struct store *from)
{
    if (to->code != SQLITE_OK)
        return;
    sqlite3_backup *backup = sqlite3_backup_init(to->db, "main", from->db, "main");
    if (!backup) {
        sql_note(to, sqlite3_errcode(to->db));
        return;
    }
    int stepped = sqlite3_backup_step(backup, -1);
    sql_note(to, sqlite3_backup_finish(backup));
    sql_note(to, stepped); /* "busy" is no error to the finish */
}

void store_refresh(struct store *store)
{
    sql_script(store, sqlite3_get_autocommit(store->db) ? "BEGIN" : "COMMIT; BEGIN");
}

void store_close(struct store *store)
{
    if (!store)
        return;
    for (size_t i = 0; i < store->kept_count; i++)
        sqlite3_finalize(store->kept[i].statement);
    free(store->kept);
    sqlite3_close(store->db);
    free(store);
}

void store_begin(struct store *store)
{
    int moved = 0; /* in WAL mode SQLite would write on, into a file that has no name */
    if (store->code == SQLITE_OK)
        sqlite3_file_control(store->db, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    if (moved) {
        store->code = SQLITE_READONLY;
        error_set(&store->error, "%s: the file was deleted or moved", store->path);
    }
    sql_script(store, "BEGIN IMMEDIATE");
}

enum store_result store_commit(struct store *store, struct error *error)
{
    sql_script(store, "COMMIT");
    if (store->db && !sqlite3_get_autocommit(store->db))
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    return store_failure(store, error);
}

bool store_check(struct store *store, struct error *error)
{
    return store_failure(store, error) == STORE_OK;
}
