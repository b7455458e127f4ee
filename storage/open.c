#include "storage/open.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

/* The build makes this from the files under schema/. */
extern const struct format_script gateway_formats[];

const struct schema gateway_schema = {
    .application_id = 0x62726474, /* "brdt" */
    .program = "breathd",
    .setting = "storage.database",
    .scripts = gateway_formats,
};

static const char writer_settings[] =
    "PRAGMA journal_mode = WAL;"
    "PRAGMA synchronous = FULL;"       /* with NORMAL, a power cut can undo a commit */
    "PRAGMA wal_autocheckpoint = 256;" /* a log of 1 MiB, folded in about once a day */
    "PRAGMA journal_size_limit = 2097152;"
    "PRAGMA cache_size = -256;"
    "PRAGMA temp_store = MEMORY;"
    "PRAGMA secure_delete = ON";

static void verify(struct store *store)
{
    SQL_ROWS(check, store, "PRAGMA integrity_check(1)");
    if (sql_next_row(&check) && strcmp(sql_text(&check), "ok") != 0)
        sql_note(store, SQLITE_CORRUPT);
}

/* Through a read-only connection, which cannot even fold the log into a file that is not ours. */
static enum store_result inspect(const char *path, struct error *error)
{
    if (access(path, F_OK) != 0)
        return STORE_OK;
    /* SQLite would take this for a new database, and delete the log. */
    if (sql_file_size(path, "") == 0 && sql_file_size(path, "-wal") >= 0) {
        error_set(error, "%s: the file has lost its content", path);
        return STORE_DAMAGED;
    }
    AUTO(store_close) struct store *store = sql_connect_to_read(path);
    enum store_result result = schema_check(&gateway_schema, store, error);
    if (result != STORE_OK)
        return result;
    verify(store);
    return store_failure(store, error);
}

enum store_result store_open(struct store **opened, const char *path, struct error *error)
{
    enum store_result result = inspect(path, error);
    if (result == STORE_DAMAGED || result == STORE_REFUSED)
        return result;
    AUTO(store_close)
    struct store *store = sql_connect(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, "");
    if (store->code == SQLITE_OK && sqlite3_db_readonly(store->db, "main"))
        sql_note(store, SQLITE_READONLY);
    if ((result = schema_check(&gateway_schema, store, error)) != STORE_OK)
        return result;
    int keep_log = 1; /* so that a reader who may not create files can still open it */
    sqlite3_file_control(store->db, "main", SQLITE_FCNTL_PERSIST_WAL, &keep_log);
    sql_script(store, writer_settings);
    if ((result = schema_migrate(&gateway_schema, store, error)) == STORE_OK)
        *opened = TAKE(store);
    return result;
}

struct store *store_open_in_memory(const char *path, struct error *error)
{
    AUTO(store_close)
    struct store *store = sql_connect(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_MEMORY, "");
    if (access(path, F_OK) == 0 || errno != ENOENT) {
        AUTO(store_close) struct store *file = sql_connect_to_read(path);
        if (schema_check(&gateway_schema, file, error) != STORE_OK)
            return NULL;
        sql_copy_database(store, file);
    }
    return schema_migrate(&gateway_schema, store, error) == STORE_OK ? TAKE(store) : NULL;
}

struct store *store_open_read_only(const char *path, struct error *error)
{
    if (access(path, R_OK) != 0) {
        error_set(error, "%s: %m; %s", path,
                  errno == ENOENT ? "breathd has not run with this config yet" : "try with sudo");
        return NULL;
    }
    AUTO(store_close) struct store *store = sql_connect_to_read(path);
    if (schema_check(&gateway_schema, store, error) != STORE_OK)
        return NULL;
    if (!schema_is_current(&gateway_schema, store))
        return store_open_in_memory(path, error);  /* an older format is migrated in the copy */
    sql_script(store, "PRAGMA cache_size = -256"); /* in KiB: readers pass over each page once */
    store_refresh(store);
    return TAKE(store);
}

bool store_verify(struct store *store, struct error *error)
{
    verify(store);
    return store_check(store, error);
}

bool store_backup(struct store *store, const char *path, struct error *error)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (fd < 0)
        return FAIL(error, "%s: %m", path);
    close(fd);
    AUTO(store_close) struct store *copy = sql_connect(path, SQLITE_OPEN_READWRITE, "");
    sql_copy_database(copy, store);
    sql_script(copy, "PRAGMA journal_mode = DELETE; VACUUM"); /* one file, to carry away */
    if (store_verify(copy, error))
        return true;
    unlink(path);
    return false;
}
