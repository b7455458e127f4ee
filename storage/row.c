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
    case CELL_BITS:
        return cell->type == CELL_BITS && *(const int64_t *)field < 0
                   ? SQLITE_OK
                   : sqlite3_bind_int64(statement, place, *(const int64_t *)field);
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
static bool fetch(sqlite3_stmt *statement, int place, const struct cell *cell, void *field)
{
    bool null = sqlite3_column_type(statement, place) == SQLITE_NULL;
    int64_t number = sqlite3_column_int64(statement, place);
    switch (cell->type) {
    case CELL_REAL:
        *(double *)field = null ? NAN : sqlite3_column_double(statement, place);
        return true;
    case CELL_INT:
        *(int *)field = (int)number;
        return true;
    case CELL_INT64:
    case CELL_BITS:
        *(int64_t *)field = null ? -1 : number;
        return true;
    case CELL_BOOL:
        *(bool *)field = number != 0;
        return true;
    case CELL_TEXT:
        text_copy(field, cell->size, sql_text(statement, place));
        return true;
    case CELL_NAME:
        *(int *)field = text_choice(sql_text(statement, place), cell->names);
        return *(int *)field >= 0;
    case CELL_DATE:
        return civil_parse_date(sql_text(statement, place), field);
    case CELL_SLOT:
        *(struct slot_id *)field = (struct slot_id){number / SLOT_KINDS, number % SLOT_KINDS};
        return number >= 0 && number < INT32_MAX;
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
    AUTO(sqlite3_finalize) sqlite3_stmt *statement = sql_prepare(store, sql, SQL_NO_VALUES);
    for (int i = 0; statement && type->cells[i].column; i++)
        sql_note(store, bind(statement, i + 1, &type->cells[i],
                             (const char *)row + type->cells[i].offset));
    sql_step(store, statement);
}

void *row_load(struct store *store, const struct row_type *type, size_t *count, const char *clause,
               const struct sql_value *values, size_t value_count)
{
    char sql[SQL_SIZE] = "SELECT ";
    append_columns(sql, type, false);
    text_append(sql, sizeof sql, " FROM %s %s", type->table, clause);
    AUTO(sqlite3_finalize) sqlite3_stmt *statement = sql_prepare(store, sql, values, value_count);
    size_t room = 1;
    char *rows = memory_new(room, type->size);
    for (*count = 0; sql_step(store, statement); ++*count) {
        if (*count == room)
            rows = memory_resize(rows, room *= 2, type->size);
        char *row = memset(rows + *count * type->size, 0, type->size);
        for (int i = 0; type->cells[i].column; i++)
            if (!fetch(statement, i, &type->cells[i], row + type->cells[i].offset))
                sql_note(store, SQLITE_CORRUPT);
    }
    if (store->code != SQLITE_OK)
        *count = 0;
    return rows;
}

bool row_get(struct store *store, const struct row_type *type, void *row, const char *clause)
{
    size_t count;
    AUTO(free) void *rows = row_load(store, type, &count, clause, SQL_NO_VALUES);
    if (count > 0)
        memcpy(row, rows, type->size);
    return count > 0;
}
