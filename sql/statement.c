#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "sql/sql.h"

enum {
    MAX_KEPT_STATEMENTS = 256 /* any further ones are prepared each time */
};

void sql_keep_statements(struct store *store)
{
    store->kept = memory_new(MAX_KEPT_STATEMENTS, sizeof *store->kept);
}

static struct kept_statement *find_kept(struct store *store, const char *sql)
{
    for (size_t i = 0; i < store->kept_count; i++)
        if (!store->kept[i].is_in_use && strcmp(sqlite3_sql(store->kept[i].statement), sql) == 0)
            return &store->kept[i];
    return NULL;
}

static struct sql_rows prepare(struct store *store, const char *sql)
{
    struct kept_statement *kept = find_kept(store, sql);
    if (!kept) {
        sqlite3_stmt *statement = NULL;
        if (!sql_note(store, sqlite3_prepare_v2(store->db, sql, -1, &statement, NULL)) ||
            !store->kept || store->kept_count == MAX_KEPT_STATEMENTS)
            return (struct sql_rows){store, statement};
        kept = &store->kept[store->kept_count++];
        kept->statement = statement;
    }
    kept->is_in_use = true;
    return (struct sql_rows){store, kept->statement, kept};
}

static int bind_value(sqlite3_stmt *statement, int place, const struct sql_value *value)
{
    if (value->type == SQLITE_INTEGER)
        return sqlite3_bind_int64(statement, place, value->whole);
    if (value->type == SQLITE_FLOAT)
        return sqlite3_bind_double(statement, place, value->real);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return sqlite3_bind_text(statement, place, value->text, -1, SQLITE_TRANSIENT);
}

struct sql_rows sql_query(struct store *store, const char *sql, const struct sql_value *values)
{
    if (store->code != SQLITE_OK)
        return (struct sql_rows){store};
    struct sql_rows rows = prepare(store, sql);
    for (int i = 0; values[i].type && store->code == SQLITE_OK; i++)
        sql_note(store, bind_value(rows.statement, i + 1, &values[i]));
    return rows;
}

void sql_rows_finish(struct sql_rows *rows)
{
    if (!rows->kept) {
        sqlite3_finalize(rows->statement);
        return;
    }
    sqlite3_reset(rows->statement);
    sqlite3_clear_bindings(rows->statement);
    rows->kept->is_in_use = false;
}

bool sql_next_row(struct sql_rows *rows)
{
    if (rows->store->code != SQLITE_OK)
        return false;
    rows->column = 0;
    int code = sqlite3_step(rows->statement);
    return sql_note(rows->store, code) && code == SQLITE_ROW;
}

int sql_run(struct store *store, const char *sql, const struct sql_value *values)
{
    CLEANUP(sql_rows_finish) struct sql_rows rows = sql_query(store, sql, values);
    sql_next_row(&rows);
    return store->code == SQLITE_OK ? sqlite3_changes(store->db) : 0;
}

int64_t sql_number(struct store *store, const char *sql, const struct sql_value *values)
{
    CLEANUP(sql_rows_finish) struct sql_rows rows = sql_query(store, sql, values);
    return sql_next_row(&rows) ? sql_whole(&rows) : 0;
}

int64_t sql_whole(struct sql_rows *rows)
{
    return sqlite3_column_int64(rows->statement, rows->column++);
}

int64_t sql_whole_or(struct sql_rows *rows, int64_t if_null)
{
    int column = rows->column++;
    bool is_null = sqlite3_column_type(rows->statement, column) == SQLITE_NULL;
    return is_null ? if_null : sqlite3_column_int64(rows->statement, column);
}

double sql_real(struct sql_rows *rows)
{
    int column = rows->column++;
    bool is_null = sqlite3_column_type(rows->statement, column) == SQLITE_NULL;
    return is_null ? NAN : sqlite3_column_double(rows->statement, column);
}

const char *sql_text(struct sql_rows *rows)
{
    const unsigned char *text = sqlite3_column_text(rows->statement, rows->column++);
    return text ? (const char *)text : "";
}

int64_t store_size_bytes(struct store *store)
{
    return SQL_NUMBER(store,
                      "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size");
}
