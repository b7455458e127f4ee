/* Opening, checking and copying a whole database file. */
#pragma once

#include "sql/schema.h"

extern const struct schema gateway_schema;

/* For the daemon: creates or migrates the file, and checks that it is whole. */
MUST_CHECK enum store_result store_open(struct store **store, const char *path,
                                        struct error *error);

/* A working copy of the file in memory; an empty one if there is no file. NULL on failure. */
MUST_CHECK struct store *store_open_in_memory(const char *path, struct error *error);

/* For breathctl. Everything read comes from one moment, until store_refresh(). NULL on failure. */
MUST_CHECK struct store *store_open_read_only(const char *path, struct error *error);

/* Reads every page, and is false if one is damaged. */
MUST_CHECK bool store_verify(struct store *store, struct error *error);

/* Writes a compact copy to a new file that only its owner can read. */
MUST_CHECK bool store_backup(struct store *store, const char *path, struct error *error);
