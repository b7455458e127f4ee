/* Statements, with the sticky error of store.h. Private to storage/. */
#pragma once

#include <sqlite3.h>

#include "storage/store.h"

struct store {
    sqlite3 *db;
    char path[1024];
    int code; /* SQLite's, of the first failure */
    struct error error;
};

/* Of a row of the outbox. */
#define UNDELIVERED "state IN ('waiting', 'rejected')"

/* Opens a connection and nothing more. The store is never NULL, but may have failed. */
MUST_CHECK struct store *sql_connect(const char *path, int flags, const char *uri_options);

/* The same, read-only, by whichever way a full or read-only disk allows. */
MUST_CHECK struct store *sql_connect_to_read(const char *path);

/* Of the database, or with the ending "-wal" of its log. -1 if there is no such file. */
int64_t sql_file_size(const char *path, const char *ending);

/* Notes a result of SQLite's. True while nothing has failed. */
bool sql_note(struct store *store, int code);

/* One or more statements with no parameters. */
void sql_script(struct store *store, const char *sql);

/* A parameter: text, unless that is NULL. Numbers are whole. */
struct sql_value {
    int64_t number;
    const char *text;
};

/* The two arguments that bind ?1, ?2 and so on: SQL_VALUES({day}, {.text = name}) */
#define SQL_VALUES(...) \
    (const struct sql_value[]){__VA_ARGS__}, COUNT_OF(((const struct sql_value[]){__VA_ARGS__}))
#define SQL_NO_VALUES NULL, 0

/* NULL after a failure, which sql_step() takes. */
MUST_CHECK sqlite3_stmt *sql_prepare(struct store *store, const char *sql,
                                     const struct sql_value *values, size_t count);
DEFINE_AUTO(sqlite3_stmt *, sqlite3_finalize)

/* True while there is a row. */
bool sql_step(struct store *store, sqlite3_stmt *statement);

/* Runs one statement, and returns how many rows it changed. */
int sql_run(struct store *store, const char *sql, const struct sql_value *values, size_t count);

/* The first column of the first row; 0 if there is none, or it is NULL. */
int64_t sql_number(struct store *store, const char *sql, const struct sql_value *values,
                   size_t count);

/* Never NULL. It lasts until the next step. */
const char *sql_text(sqlite3_stmt *statement, int column);

/* Replaces the whole content of `to`, in one transaction. A failure is noted in `to`. */
void sql_copy(struct store *to, struct store *from);
