#include "sql/schema.h"

#include "base/uuid.h"

static int newest_format(const struct schema *schema)
{
    int format = 0;
    for (const struct format_script *script = schema->scripts; script->format; script++)
        format = script->format;
    return format;
}

static int format_of(struct store *store)
{
    return (int)SQL_NUMBER(store, "PRAGMA user_version");
}

enum store_result schema_check(const struct schema *schema, struct store *store,
                               struct error *error)
{
    int format = format_of(store);
    bool ours = SQL_NUMBER(store, "PRAGMA application_id") == schema->application_id;
    /* In one statement, since another process may be making the tables just now. */
    bool is_foreign = SQL_NUMBER(store,
                                 "SELECT application_id <> ?1 AND EXISTS "
                                 "(SELECT 1 FROM sqlite_schema) FROM pragma_application_id",
                                 WHOLE(schema->application_id));
    if (ours && format > newest_format(schema))
        error_set(error,
                  "%s: written by a newer %s, in format %d where this one reads up to %d; "
                  "install that version again",
                  store->path, schema->program, format, newest_format(schema));
    else if (store->code == SQLITE_OK && (is_foreign || format < 0 || (!ours && format != 0)))
        error_set(error, "%s: another program's database; set %s", store->path, schema->setting);
    else
        return store_failure(store, error);
    return STORE_REFUSED;
}

bool schema_is_current(const struct schema *schema, struct store *store)
{
    return format_of(store) == newest_format(schema);
}

static void give_uuid(sqlite3_context *call, int count, sqlite3_value **names)
{
    (void)count;
    const char *name = (const char *)sqlite3_value_text(names[0]);
    if (name)
        sqlite3_result_text(call, sqlite3_mprintf("%s", uuid_named("%.500s", name).text), -1,
                            sqlite3_free);
}

/* A script may call uuid_named(), to give a row the id that its messages had. */
static void run_scripts(const struct schema *schema, struct store *store, int to_format)
{
    if (store->code == SQLITE_OK)
        sql_note(store, sqlite3_create_function(store->db, "uuid_named", 1, SQLITE_UTF8, NULL,
                                                give_uuid, NULL, NULL));
    int from_format = format_of(store);
    for (const struct format_script *script = schema->scripts; script->format; script++)
        if (script->format > from_format && script->format <= to_format)
            sql_script(store, script->sql);
    char marks[96];
    snprintf(marks, sizeof marks, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             schema->application_id, to_format);
    sql_script(store, marks);
}

enum store_result schema_migrate(const struct schema *schema, struct store *store,
                                 struct error *error)
{
    if (schema_is_current(schema, store))
        return STORE_OK;
    store_begin(store);
    run_scripts(schema, store, newest_format(schema));
    return store_commit(store, error);
}

void schema_create_like(const struct schema *schema, struct store *empty, struct store *model)
{
    int format = format_of(model), newest = newest_format(schema);
    run_scripts(schema, empty, format >= 1 && format <= newest ? format : newest);
}
