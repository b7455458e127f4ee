/*
 * A program's tables, and the way from each format of them to the next. A format is a folder of SQL
 * files, which embed-formats.sh turns into a list. What a released format does never changes.
 */
#pragma once

#include "sql/sql.h"

/* One of the scripts that lead to `format` from the format before it. */
struct format_script {
    int format; /* from 1; 0 ends the list */
    const char *sql;
};

struct schema {
    int application_id;
    const char *program;
    const char *setting; /* the one that names the file */
    const struct format_script *scripts;
};

/* Refuses another program's file, and a newer format. It changes nothing. An empty file passes. */
MUST_CHECK enum store_result schema_check(const struct schema *schema, struct store *store,
                                          struct error *error);

bool schema_is_current(const struct schema *schema, struct store *store);

/* Brings an empty or older database up to date, in one transaction. */
MUST_CHECK enum store_result schema_migrate(const struct schema *schema, struct store *store,
                                            struct error *error);

/* Makes the tables of the format that `model` has, or the newest if that cannot be read. */
void schema_create_like(const struct schema *schema, struct store *empty, struct store *model);
