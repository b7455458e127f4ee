#include "ward/store/tables.h"

#include <string.h>

#include "sql/schema.h"

/* The build makes this from the files under ward/schema/. */
extern const struct format_script ward_formats[];

static const struct schema ward_schema = {
    .application_id = 0x62726477, /* "brdw" */
    .program = "breathd-ward",
    .setting = "database",
    .scripts = ward_formats,
};

static const char connection_settings[] =
    /* Long enough for another process to erase a stretch, and shorter than a gateway's timeout. */
    "PRAGMA busy_timeout = 15000;"
    "PRAGMA synchronous = FULL;"
    "PRAGMA secure_delete = ON;"
    "PRAGMA cache_size = -32768";

struct store *tables_open(const char *path, struct error *error)
{
    AUTO(store_close)
    struct store *db =
        sql_connect(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, "");
    sql_script(db, connection_settings);
    if (schema_check(&ward_schema, db, error) != STORE_OK)
        return NULL;
    sql_script(db, "PRAGMA journal_mode = WAL");
    if (schema_migrate(&ward_schema, db, error) != STORE_OK)
        return NULL;
    /* Only now: a migration that replaces a table must not delete the rows that refer to it. */
    sql_script(db, "PRAGMA foreign_keys = ON");
    sql_keep_statements(db);
    return store_check(db, error) ? TAKE(db) : NULL;
}

bool tables_verify(const char *path, struct error *error)
{
    if (access(path, R_OK) != 0)
        return FAIL(error, "%s: %m; the owner of the database's folder must be able to read it",
                    path);
    AUTO(store_close) struct store *db = sql_connect_to_read(path);
    if (schema_check(&ward_schema, db, error) != STORE_OK)
        return false;
    if (SQL_NUMBER(db, "PRAGMA user_version") == 0)
        return FAIL(error, "%s: it is empty", path);
    SQL_ROWS(rows, db, "PRAGMA integrity_check(1)");
    bool is_whole = sql_next_row(&rows) && strcmp(sql_text(&rows), "ok") == 0;
    return store_check(db, error) && (is_whole || FAIL(error, "%s: it is damaged", path));
}

bool tables_advance_stamp(struct store *db, int64_t stretch, const char *subject, const char *stamp)
{
    return SQL_RUN(db,
                   "INSERT INTO stamps (stretch, subject, stamp) VALUES (?1, ?2, ?3) "
                   "ON CONFLICT DO UPDATE SET stamp = ?3 WHERE stamp < ?3",
                   WHOLE(stretch), TEXT(subject), TEXT(stamp));
}
