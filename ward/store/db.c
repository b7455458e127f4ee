#include "ward/store/db.h"

#include <math.h>

#include "base/memory.h"
#include "base/text.h"

enum {
    /* Long enough for another process to erase a patient, and shorter than a gateway's timeout. */
    BUSY_TIMEOUT_MS = 15000,
    MAX_KEPT_STATEMENTS = 128, /* more than the ward has */
};

/* Preparing a statement costs more than running it, so each is prepared once. */
struct kept_statement {
    const char *sql;
    sqlite3_stmt *statement;
    bool is_in_use;
};

struct db {
    sqlite3 *connection;
    char *path;
    bool has_failed;
    struct error error;
    struct kept_statement kept[MAX_KEPT_STATEMENTS];
    size_t kept_count;
};

static bool check_result(struct db *db, int code)
{
    if (!db->has_failed && code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE) {
        db->has_failed = true;
        error_set(&db->error, "%s: %s", db->path, sqlite3_errmsg(db->connection));
    }
    return !db->has_failed;
}

struct db *db_open(const char *path, struct error *error)
{
    AUTO(db_close) struct db *db = memory_new(1, sizeof *db);
    db->path = memory_copy_text(path);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (check_result(db, sqlite3_open_v2(path, &db->connection, flags, NULL)))
        sqlite3_busy_timeout(db->connection, BUSY_TIMEOUT_MS);
    db_script(db, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                  "PRAGMA secure_delete = ON; PRAGMA cache_size = -32768");
    return db_check(db, error) ? TAKE(db) : NULL;
}

void db_close(struct db *db)
{
    for (size_t i = 0; i < db->kept_count; i++)
        sqlite3_finalize(db->kept[i].statement);
    sqlite3_close(db->connection);
    free(db->path);
    free(db);
}

void db_script(struct db *db, const char *sql)
{
    if (!db->has_failed)
        check_result(db, sqlite3_exec(db->connection, sql, NULL, NULL, NULL));
}

void db_begin(struct db *db)
{
    db_script(db, "BEGIN IMMEDIATE");
}

bool db_check(struct db *db, struct error *error)
{
    if (!db->has_failed)
        return true;
    *error = db->error;
    db->has_failed = false;
    return false;
}

bool db_commit(struct db *db, struct error *error)
{
    db_script(db, "COMMIT");
    if (!sqlite3_get_autocommit(db->connection))
        sqlite3_exec(db->connection, "ROLLBACK", NULL, NULL, NULL);
    return db_check(db, error);
}

static int bind_value(sqlite3_stmt *statement, int place, const struct db_value *value)
{
    if (value->type == SQLITE_INTEGER)
        return sqlite3_bind_int64(statement, place, value->whole);
    if (value->type == SQLITE_FLOAT)
        return sqlite3_bind_double(statement, place, value->real);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return sqlite3_bind_text(statement, place, value->text, -1, SQLITE_TRANSIENT);
}

static struct db_rows prepare(struct db *db, const char *sql)
{
    struct kept_statement *kept = db->kept, *end = db->kept + db->kept_count;
    while (kept < end && (kept->sql != sql || kept->is_in_use))
        kept++;
    if (kept == end) {
        sqlite3_stmt *statement = NULL;
        if (!check_result(db, sqlite3_prepare_v2(db->connection, sql, -1, &statement, NULL)) ||
            db->kept_count == MAX_KEPT_STATEMENTS)
            return (struct db_rows){db, statement};
        db->kept[db->kept_count++] = (struct kept_statement){sql, statement};
    }
    kept->is_in_use = true;
    return (struct db_rows){db, kept->statement, &kept->is_in_use};
}

struct db_rows db_query(struct db *db, const char *sql, const struct db_value *values)
{
    if (db->has_failed)
        return (struct db_rows){db};
    struct db_rows rows = prepare(db, sql);
    for (int i = 0; values[i].type && !db->has_failed; i++)
        check_result(db, bind_value(rows.statement, i + 1, &values[i]));
    return rows;
}

void db_rows_finish(struct db_rows *rows)
{
    if (!rows->is_in_use) {
        sqlite3_finalize(rows->statement);
        return;
    }
    sqlite3_reset(rows->statement);
    sqlite3_clear_bindings(rows->statement);
    *rows->is_in_use = false;
}

bool db_next_row(struct db_rows *rows)
{
    if (rows->db->has_failed)
        return false;
    rows->column = 0;
    int code = sqlite3_step(rows->statement);
    return check_result(rows->db, code) && code == SQLITE_ROW;
}

int db_run(struct db *db, const char *sql, const struct db_value *values)
{
    CLEANUP(db_rows_finish) struct db_rows rows = db_query(db, sql, values);
    db_next_row(&rows);
    return db->has_failed ? 0 : sqlite3_changes(db->connection);
}

int64_t db_number(struct db *db, const char *sql, const struct db_value *values)
{
    CLEANUP(db_rows_finish) struct db_rows rows = db_query(db, sql, values);
    return db_next_row(&rows) ? db_whole(&rows) : 0;
}

int64_t db_whole(struct db_rows *rows)
{
    return sqlite3_column_int64(rows->statement, rows->column++);
}

double db_real(struct db_rows *rows)
{
    int column = rows->column++;
    bool is_null = sqlite3_column_type(rows->statement, column) == SQLITE_NULL;
    return is_null ? NAN : sqlite3_column_double(rows->statement, column);
}

const char *db_text(struct db_rows *rows)
{
    const unsigned char *text = sqlite3_column_text(rows->statement, rows->column++);
    return text ? (const char *)text : "";
}

void db_copy(struct db_rows *rows, char *to, size_t size)
{
    text_copy(to, size, db_text(rows));
}
