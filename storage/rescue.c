#include "storage/rescue.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <sys/statvfs.h>

#include "base/text.h"

enum {
    SPARE_BYTES = 256 * 1024 /* so that the disk is not full again with the next commit */
};

struct store *store_copy_to_memory(struct store *file, struct error *error)
{
    AUTO(store_close)
    struct store *store = sql_connect(file->path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_MEMORY, "");
    sql_copy_database(store, file);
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
    SQL_ROWS(epoch, in_memory, "SELECT epoch FROM patient");
    const char *ours = sql_next_row(&epoch) ? sql_text(&epoch) : "";
    if (SQL_NUMBER(file, "SELECT epoch <> ?1 FROM patient", TEXT(ours))) {
        error_set(error, "%s: not the database that monitoring went on from", path);
        return STORE_DAMAGED;
    }
    sql_copy_database(file, in_memory);
    if ((result = store_failure(file, error)) == STORE_OK)
        *store = TAKE(file);
    return result;
}

/* Copies rows up to the first that cannot be read. True if there was none such. */
static bool copy_rows(struct store *damaged, const char *select, sqlite3_stmt *insert)
{
    SQL_ROWS(rows, damaged, select);
    while (sql_next_row(&rows)) {
        for (int i = 0; i < sqlite3_column_count(rows.statement); i++)
            sqlite3_bind_value(insert, i + 1, sqlite3_column_value(rows.statement, i));
        sqlite3_step(insert); /* the table's constraints turn a garbled row away */
        sqlite3_reset(insert);
    }
    struct error error;
    return store_check(damaged, &error);
}

/* From both ends towards the damage, so that one bad page costs only the rows on it. */
static bool salvage_table(struct store *store, struct store *damaged, const char *select,
                          const char *insert_sql)
{
    SQL_ROWS(insert, store, insert_sql);
    if (!insert.statement || copy_rows(damaged, select, insert.statement))
        return true;
    sql_script(damaged, "PRAGMA reverse_unordered_selects = ON");
    copy_rows(damaged, select, insert.statement);
    sql_script(damaged, "PRAGMA reverse_unordered_selects = OFF");
    return false;
}

/* True if the queues are whole. */
static bool salvage_tables(struct store *store, struct store *damaged, bool with_findings)
{
    SQL_ROWS(table, store,
             "SELECT t.name = 'outbox', format('SELECT %s FROM %s', group_concat(c.name), t.name), "
             "format('INSERT INTO %s (%s) VALUES (%s)', t.name, group_concat(c.name), "
             "group_concat('?')) FROM sqlite_schema t, "
             "pragma_table_info(t.name) c WHERE t.type = 'table' AND (?1 OR t.name NOT IN "
             "('verdicts', 'episodes', 'use_spell', 'actions')) GROUP BY t.name",
             WHOLE(with_findings));
    bool queues_whole = true;
    while (sql_next_row(&table)) {
        bool is_outbox = sql_whole(&table);
        const char *select = sql_text(&table);
        if (!salvage_table(store, damaged, select, sql_text(&table)) && is_outbox)
            queues_whole = false;
    }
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
    schema_create_like(&gateway_schema, rows, damaged);
    store_failure(damaged, &error);
    bool queues_whole = salvage_tables(rows, damaged, with_findings);
    sql_script(rows, "DELETE FROM messages WHERE NOT json_valid(body);" /* it spans pages */
                     "DELETE FROM outbox WHERE serial NOT IN (SELECT serial FROM messages)");
    if (schema_migrate(&gateway_schema, rows, &error) != STORE_OK)
        return false;
    sql_copy_database(store, rows);
    return store_check(store, &error) && queues_whole;
}
