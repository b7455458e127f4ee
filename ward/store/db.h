/*
 * The ward's connection to SQLite. The first failure in a transaction is remembered, later
 * statements do nothing, and db_commit() reports it. So callers check once, at the end.
 */
#pragma once

#include <sqlite3.h>
#include <stdint.h>

#include "base/error.h"

struct db;

/* Creates the file if there is none. NULL on failure. One thread at a time may use it. */
MUST_CHECK struct db *db_open(const char *path, struct error *error);
void db_close(struct db *db);
DEFINE_AUTO(struct db *, db_close)

void db_begin(struct db *db);

/* When this is true, the changes are on disk. Otherwise none of them was made. */
MUST_CHECK bool db_commit(struct db *db, struct error *error);

/* For statements that ran outside a transaction. It forgets the failure that it reports. */
MUST_CHECK bool db_check(struct db *db, struct error *error);

/* One or more statements with no parameters. */
void db_script(struct db *db, const char *sql);

/* A parameter. A NULL text and a NAN both become NULL. */
struct db_value {
    int type; /* SQLITE_INTEGER, SQLITE_FLOAT or SQLITE_TEXT */
    int64_t whole;
    double real;
    const char *text;
};

#define WHOLE(value) ((struct db_value){SQLITE_INTEGER, .whole = (value)})
#define REAL(value) ((struct db_value){SQLITE_FLOAT, .real = (value)})
#define TEXT(value) ((struct db_value){SQLITE_TEXT, .text = (value)})

/* The result of a query. Release it with db_rows_finish(). */
struct db_rows {
    struct db *db;
    sqlite3_stmt *statement;
    bool *is_in_use; /* of a statement that is kept for the next time; else NULL */
    int column;      /* the next one to be read */
};

/* These take the SQL, and then the values of ?1, ?2 and so on. */
#define DB_QUERY(db, ...) db_query(db, DB_STATEMENT(__VA_ARGS__, ))
#define DB_RUN(db, ...) db_run(db, DB_STATEMENT(__VA_ARGS__, ))
#define DB_NUMBER(db, ...) db_number(db, DB_STATEMENT(__VA_ARGS__, ))
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define DB_STATEMENT(sql, ...) sql, ((const struct db_value[]){__VA_ARGS__{0}})

/* `sql` must be a constant, since it is known again by its address. `values` end with a zero one.
 */
MUST_CHECK struct db_rows db_query(struct db *db, const char *sql, const struct db_value *values);
void db_rows_finish(struct db_rows *rows);

/* Returns how many rows it changed. */
int db_run(struct db *db, const char *sql, const struct db_value *values);

/* The first column of the first row; 0 if there is none, or it is NULL. */
int64_t db_number(struct db *db, const char *sql, const struct db_value *values);

/* Moves to the next row. False when there is none. */
bool db_next_row(struct db_rows *rows);

/* Each reads the row's next column. NULL is 0, NAN or "". A text lasts until the next row. */
int64_t db_whole(struct db_rows *rows);
double db_real(struct db_rows *rows);
const char *db_text(struct db_rows *rows);

/* Reads the next column into a char array. */
#define DB_COPY(rows, array) db_copy(rows, array, sizeof(array))
void db_copy(struct db_rows *rows, char *to, size_t size);
