/* Connections and statements, with the sticky error of store.h. For the code that owns tables. */
#pragma once

#include <sqlite3.h>

#include "base/text.h"
#include "sql/store.h"

struct kept_statement {
    sqlite3_stmt *statement;
    bool is_in_use;
};

struct store {
    sqlite3 *db;
    char path[1024];
    int code; /* SQLite's, of the first failure */
    struct error error;
    struct kept_statement *kept; /* NULL until sql_keep_statements() */
    size_t kept_count;
};

/* Opens a connection and nothing more. The store is never NULL, but may have failed. */
MUST_CHECK struct store *sql_connect(const char *path, int flags, const char *uri_options);

/* The same, read-only, by whichever way a full or read-only disk allows. */
MUST_CHECK struct store *sql_connect_to_read(const char *path);

/* From now on each statement is prepared only once, which is quicker and takes more memory. */
void sql_keep_statements(struct store *store);

/* Of the database, or with the ending "-wal" of its log. -1 if there is no such file. */
int64_t sql_file_size(const char *path, const char *ending);

/* Replaces the whole content of `to`, in one transaction. A failure is noted in `to`. */
void sql_copy_database(struct store *to, struct store *from);

/* Notes a result of SQLite's. True while nothing has failed. */
bool sql_note(struct store *store, int code);

/* One or more statements with no parameters. */
void sql_script(struct store *store, const char *sql);

/* A parameter. A NULL text and a NAN both become NULL. */
struct sql_value {
    int type; /* SQLITE_INTEGER, SQLITE_FLOAT or SQLITE_TEXT; 0 ends a list */
    int64_t whole;
    double real;
    const char *text;
};

#define WHOLE(value) ((struct sql_value){SQLITE_INTEGER, .whole = (value)})
#define REAL(value) ((struct sql_value){SQLITE_FLOAT, .real = (value)})
#define TEXT(value) ((struct sql_value){SQLITE_TEXT, .text = (value)})

/* The result of a query. */
struct sql_rows {
    struct store *store;
    sqlite3_stmt *statement;     /* NULL after a failure */
    struct kept_statement *kept; /* NULL unless the statement is kept for the next time */
    int column;                  /* the next one to be read */
};

/*
 * These take the SQL, and then the values of ?1, ?2 and so on. SQL_ROWS declares a variable that is
 * released at the end of its scope:
 *
 *     SQL_ROWS(rows, store, "SELECT name FROM accounts WHERE role = ?1", TEXT(role));
 *     while (sql_next_row(&rows))
 *         puts(sql_text(&rows));
 */
#define SQL_RUN(store, ...) sql_run(store, SQL_WITH_VALUES(__VA_ARGS__, ))
#define SQL_NUMBER(store, ...) sql_number(store, SQL_WITH_VALUES(__VA_ARGS__, ))
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define SQL_ROWS(name, store, ...) \
    CLEANUP(sql_rows_finish) struct sql_rows name = sql_query(store, SQL_WITH_VALUES(__VA_ARGS__, ))
#define SQL_WITH_VALUES(sql, ...) sql, ((const struct sql_value[]){__VA_ARGS__{0}})
/* NOLINTEND(bugprone-macro-parentheses) */

/* Returns how many rows it changed. */
int sql_run(struct store *store, const char *sql, const struct sql_value *values);

/* The first column of the first row; 0 if there is none, or it is NULL. */
int64_t sql_number(struct store *store, const char *sql, const struct sql_value *values);

MUST_CHECK struct sql_rows sql_query(struct store *store, const char *sql,
                                     const struct sql_value *values);
void sql_rows_finish(struct sql_rows *rows);

/* Moves to the next row. False when there is none. */
bool sql_next_row(struct sql_rows *rows);

/* Each reads the row's next column. NULL is 0, NAN or "". A text lasts until the next row. */
int64_t sql_whole(struct sql_rows *rows);
int64_t sql_whole_or(struct sql_rows *rows, int64_t if_null);
double sql_real(struct sql_rows *rows);
const char *sql_text(struct sql_rows *rows);

/* Reads the next column into a char array. */
#define SQL_COPY(rows, array) text_copy(array, sizeof(array), sql_text(rows))
