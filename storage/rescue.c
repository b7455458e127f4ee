#include "storage/rescue.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/statvfs.h>

#include "base/civil.h"
#include "base/text.h"
#include "storage/schema.h"

enum {
    SPARE_BYTES = 256 * 1024 /* so that the disk is not full again with the next commit */
};

struct store *store_open_in_memory(const char *path, struct error *error)
{
    AUTO(store_close)
    struct store *store = sql_connect(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_MEMORY, "");
    if (access(path, F_OK) == 0 || errno != ENOENT) {
        AUTO(store_close) struct store *file = sql_connect_to_read(path);
        if (schema_check(file, error) != STORE_OK)
            return NULL;
        sql_copy(store, file);
    }
    return schema_migrate(store, error) == STORE_OK ? TAKE(store) : NULL;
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

bool store_set_aside(const char *path, int64_t now_s, char *aside, size_t size, struct error *error)
{
    int copy = 0;
    do
        snprintf(aside, size, "%s" STORE_ASIDE_MARK "%s-%d", path,
                 civil_date_text(civil_local_day(now_s, NULL)).text, ++copy);
    while (access(aside, F_OK) == 0);

    /* The log goes first: left behind, it would be played into the next database. */
    static const char *const endings[] = {"-wal", "-shm", ""};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char from[PATH_MAX];
        char to[PATH_MAX];
        snprintf(from, sizeof from, "%s%s", path, endings[i]);
        snprintf(to, sizeof to, "%s%s", aside, endings[i]);
        if (rename(from, to) != 0 && errno != ENOENT)
            return FAIL(error, "%s: cannot be set aside: %m", from);
    }
    return true;
}

static sqlite3_stmt *prepare_made(struct store *store, char *sql)
{
    sqlite3_stmt *statement = sql_prepare(store, sql, SQL_NO_VALUES);
    sqlite3_free(sql);
    return statement;
}

static void salvage_table(struct store *store, struct store *damaged, const char *table,
                          const char *columns, const char *places)
{
    AUTO(sqlite3_finalize)
    sqlite3_stmt *check =
        prepare_made(damaged, sqlite3_mprintf("PRAGMA integrity_check(%Q)", table));
    if (!sql_step(damaged, check) || strcmp(sql_text(check, 0), "ok") != 0)
        return;
    AUTO(sqlite3_finalize)
    sqlite3_stmt *row = prepare_made(damaged, sqlite3_mprintf("SELECT %s FROM %s", columns, table));
    AUTO(sqlite3_finalize)
    sqlite3_stmt *insert =
        prepare_made(store, sqlite3_mprintf("INSERT OR IGNORE INTO %s (%s) VALUES (%s)", table,
                                            columns, places));
    while (insert && sql_step(damaged, row)) {
        for (int i = 0; i < sqlite3_column_count(row); i++)
            sqlite3_bind_value(insert, i + 1, sqlite3_column_value(row, i));
        sql_step(store, insert);
        sqlite3_reset(insert);
    }
}

static void salvage_tables(struct store *store, struct store *damaged)
{
    AUTO(sqlite3_finalize)
    sqlite3_stmt *table =
        sql_prepare(store,
                    "SELECT t.name, group_concat(c.name), group_concat('?') FROM sqlite_schema t, "
                    "pragma_table_info(t.name) c WHERE t.type = 'table' GROUP BY t.name",
                    SQL_NO_VALUES);
    while (sql_step(store, table)) {
        salvage_table(store, damaged, sql_text(table, 0), sql_text(table, 1), sql_text(table, 2));
        damaged->code = SQLITE_OK; /* the next table may be whole */
    }
}

bool store_salvage(struct store *store, const char *damaged_path)
{
    AUTO(store_close) struct store *damaged = sql_connect_to_read(damaged_path);
    if (!schema_is_current(damaged))
        return false;
    store_begin(store);
    salvage_tables(store, damaged);
    sql_script(store, "DELETE FROM outbox WHERE serial NOT IN (SELECT serial FROM messages)");
    struct error error;
    return store_commit(store, &error) == STORE_OK;
}
