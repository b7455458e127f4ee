#include "storage/rescue.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/statvfs.h>

#include "base/text.h"
#include "storage/schema.h"

enum {
    SPARE_BYTES = 256 * 1024 /* so that the disk is not full again with the next commit */
};

struct store *store_copy_to_memory(struct store *file, struct error *error)
{
    AUTO(store_close)
    struct store *store = sql_connect(file->path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_MEMORY, "");
    sql_copy(store, file);
    return store_check(store, error) ? TAKE(store) : NULL;
}

bool store_has_room(struct store *in_memory, const char *path)
{
    char copy[PATH_MAX];
    text_copy(copy, sizeof copy, path);
    const char *folder = dirname(copy);
    struct statvfs disk;
    if (access(folder, W_OK) != 0 || statvfs(folder, &disk) != 0 ||
        (access(path, W_OK) != 0 && errno != ENOENT))
        return false;
    /* Every page goes to the log first, and then to the file. */
    uint64_t needed_bytes = 2 * (uint64_t)store_size_bytes(in_memory) + SPARE_BYTES;
    return (uint64_t)disk.f_bavail * disk.f_frsize >= needed_bytes;
}

enum store_result store_write_back(struct store **store, struct store *in_memory, const char *path,
                                   struct error *error)
{
    AUTO(store_close) struct store *file = NULL;
    enum store_result result = store_open(&file, path, error);
    if (result != STORE_OK)
        return result;
    AUTO(sqlite3_finalize)
    sqlite3_stmt *epoch = sql_prepare(in_memory, "SELECT epoch FROM patient", SQL_NO_VALUES);
    const char *ours = sql_step(in_memory, epoch) ? sql_text(epoch, 0) : "";
    if (sql_number(file, "SELECT epoch <> ?1 FROM patient", SQL_VALUES({.text = ours}))) {
        error_set(error, "%s: not the database that monitoring went on from", path);
        return STORE_DAMAGED;
    }
    sql_copy(file, in_memory);
    if ((result = store_failure(file, error)) == STORE_OK)
        *store = TAKE(file);
    return result;
}

static sqlite3_stmt *prepare_made(struct store *store, char *sql)
{
    sqlite3_stmt *statement = sql_prepare(store, sql, SQL_NO_VALUES);
    sqlite3_free(sql);
    return statement;
}

/* Copies rows up to the first that cannot be read. True if there was none such. */
static bool copy_rows(struct store *damaged, const char *table, const char *columns,
                      sqlite3_stmt *insert)
{
    AUTO(sqlite3_finalize)
    sqlite3_stmt *row = prepare_made(damaged, sqlite3_mprintf("SELECT %s FROM %s", columns, table));
    while (sql_step(damaged, row)) {
        for (int i = 0; i < sqlite3_column_count(row); i++)
            sqlite3_bind_value(insert, i + 1, sqlite3_column_value(row, i));
        sqlite3_step(insert); /* the table's constraints turn a garbled row away */
        sqlite3_reset(insert);
    }
    struct error error;
    return store_check(damaged, &error);
}

/* From both ends towards the damage, so that one bad page costs only the rows on it. */
static bool salvage_table(struct store *store, struct store *damaged, const char *table,
                          const char *columns, const char *places)
{
    AUTO(sqlite3_finalize)
    sqlite3_stmt *insert = prepare_made(
        store, sqlite3_mprintf("INSERT INTO %s (%s) VALUES (%s)", table, columns, places));
    if (!insert || copy_rows(damaged, table, columns, insert))
        return true;
    sql_script(damaged, "PRAGMA reverse_unordered_selects = ON");
    copy_rows(damaged, table, columns, insert);
    sql_script(damaged, "PRAGMA reverse_unordered_selects = OFF");
    return false;
}

/* True if the queues are whole. */
static bool salvage_tables(struct store *store, struct store *damaged, bool with_findings)
{
    AUTO(sqlite3_finalize)
    sqlite3_stmt *table =
        sql_prepare(store,
                    "SELECT t.name, group_concat(c.name), group_concat('?') FROM sqlite_schema t, "
                    "pragma_table_info(t.name) c WHERE t.type = 'table' AND (?1 OR t.name NOT IN "
                    "('verdicts', 'episodes', 'use_spell', 'actions')) GROUP BY t.name",
                    SQL_VALUES({with_findings}));
    bool queues_whole = true;
    while (sql_step(store, table))
        if (!salvage_table(store, damaged, sql_text(table, 0), sql_text(table, 1),
                           sql_text(table, 2)) &&
            strcmp(sql_text(table, 0), "outbox") == 0)
            queues_whole = false;
    return queues_whole;
}

bool store_salvage(struct store *store, const char *damaged_path, bool with_findings)
{
    AUTO(store_close) struct store *damaged = sql_connect_to_read(damaged_path);
    struct error error;
    store_failure(damaged, &error);
    /* Without the first, SQLite reads nothing at all of a file that is cut short. */
    sql_script(damaged, "PRAGMA writable_schema = ON; PRAGMA cell_size_check = ON");
    /* The rows are gathered in the format that they have, and then migrated like any others. */
    AUTO(store_close)
    struct store *rows = sql_connect(damaged_path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_MEMORY, "");
    schema_create_like(rows, damaged);
    store_failure(damaged, &error);
    bool queues_whole = salvage_tables(rows, damaged, with_findings);
    sql_script(rows, "DELETE FROM messages WHERE NOT json_valid(body);" /* it spans pages */
                     "DELETE FROM outbox WHERE serial NOT IN (SELECT serial FROM messages)");
    if (schema_migrate(rows, &error) != STORE_OK)
        return false;
    sql_copy(store, rows);
    return store_check(store, &error) && queues_whole;
}
