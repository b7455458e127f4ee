#include "storage/row.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"
#include "trend/slot.h"

enum {
    SQL_SIZE = 2048
};

static int bind(sqlite3_stmt *statement, int place, const struct cell *cell, const void *field)
{
    switch (cell->type) {
    case CELL_REAL:
        return isfinite(*(const double *)field)
                   ? sqlite3_bind_double(statement, place, *(const double *)field)
                   : SQLITE_OK;
    case CELL_INT:
        return sqlite3_bind_int(statement, place, *(const int *)field);
    case CELL_INT64:
        return sqlite3_bind_int64(statement, place, *(const int64_t *)field);
    case CELL_BOOL:
        return sqlite3_bind_int(statement, place, *(const bool *)field);
    case CELL_TEXT:
        return sqlite3_bind_text(statement, place, field, -1, SQLITE_STATIC);
    case CELL_NAME:
        return sqlite3_bind_text(statement, place, cell->names[*(const int *)field], -1,
                                 SQLITE_STATIC);
    case CELL_DATE:
        return sqlite3_bind_text(statement, place, civil_date_text(*(const int32_t *)field).text,
                                 -1, SQLITE_TRANSIENT); /* NOLINT(performance-no-int-to-ptr) */
    case CELL_SLOT:
        return sqlite3_bind_int64(statement, place, slot_number(*(const struct slot_id *)field));
    }
    return SQLITE_MISUSE;
}

/* False for a value that breathd cannot have written. */
static bool fetch(struct sql_rows *rows, const struct cell *cell, void *field)
{
    switch (cell->type) {
    case CELL_REAL:
        *(double *)field = sql_real(rows);
        return true;
    case CELL_INT:
        *(int *)field = (int)sql_whole(rows);
        return true;
    case CELL_INT64:
        *(int64_t *)field = sql_whole_or(rows, -1);
        return true;
    case CELL_BOOL:
        *(bool *)field = sql_whole(rows) != 0;
        return true;
    case CELL_TEXT:
        text_copy(field, cell->size, sql_text(rows));
        return true;
    case CELL_NAME:
        *(int *)field = text_choice(sql_text(rows), cell->names);
        return *(int *)field >= 0;
    case CELL_DATE:
        return civil_parse_date(sql_text(rows), field);
    case CELL_SLOT: {
        int64_t number = sql_whole(rows);
        *(struct slot_id *)field = (struct slot_id){number / SLOT_KINDS, number % SLOT_KINDS};
        return number >= 0 && number < INT32_MAX;
    }
    }
    return false;
}

static void append_columns(char *sql, const struct row_type *type, bool as_places)
{
    for (const struct cell *cell = type->cells; cell->column; cell++)
        text_append(sql, SQL_SIZE, "%s%s", cell == type->cells ? "" : ", ",
                    as_places ? "?" : cell->column);
}

void row_put(struct store *store, const struct row_type *type, const void *row)
{
    char sql[SQL_SIZE];
    snprintf(sql, sizeof sql, "REPLACE INTO %s (", type->table);
    append_columns(sql, type, false);
    text_append(sql, sizeof sql, ") VALUES (");
    append_columns(sql, type, true);
    text_append(sql, sizeof sql, ")");
    SQL_ROWS(insert, store, sql);
    for (int i = 0; insert.statement && type->cells[i].column; i++)
        sql_note(store, bind(insert.statement, i + 1, &type->cells[i],
                             (const char *)row + type->cells[i].offset));
    sql_next_row(&insert);
}

void *row_load(struct store *store, const struct row_type *type, size_t *count, const char *clause,
               const struct sql_value *values)
{
    char sql[SQL_SIZE] = "SELECT ";
    append_columns(sql, type, false);
    text_append(sql, sizeof sql, " FROM %s %s", type->table, clause);
    CLEANUP(sql_rows_finish) struct sql_rows found = sql_query(store, sql, values);
    char *rows = memory_new(1, type->size);
    for (*count = 0; sql_next_row(&found); ++*count) {
        rows = memory_grow(rows, *count, type->size);
        char *row = memset(rows + *count * type->size, 0, type->size);
        for (int i = 0; type->cells[i].column; i++)
            if (!fetch(&found, &type->cells[i], row + type->cells[i].offset))
                sql_note(store, SQLITE_CORRUPT);
    }
    if (store->code != SQLITE_OK)
        *count = 0;
    return rows;
}

bool row_get(struct store *store, const struct row_type *type, void *row, const char *clause)
{
    size_t count;
    AUTO(free) void *rows = ROW_LOAD(store, type, &count, clause);
    if (count > 0)
        memcpy(row, rows, type->size);
    return count > 0;
}
