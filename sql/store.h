/*
 * A connection to a database, for one thread at a time. sql.h runs statements on it.
 *
 * Errors are sticky: after one, every call does nothing and reads find nothing, until
 * store_commit() or store_check() reports it. So a piece of work is checked once, at its end.
 */
#pragma once

#include <stdint.h>

#include "base/error.h"

struct store;

enum store_result {
    STORE_OK,
    STORE_UNWRITABLE, /* full, read-only, locked or failing */
    STORE_DAMAGED,
    STORE_INVALID, /* the database is sound, and what was to be written is not */
    STORE_REFUSED, /* from a newer version, or another program's; it was not touched */
};

/* Lets a read-only store see what has been written since it was opened. */
void store_refresh(struct store *store);

/* NULL is allowed. */
void store_close(struct store *store);
DEFINE_AUTO(struct store *, store_close)

/* A commit is on the disk when it returns. One that fails leaves nothing behind. */
void store_begin(struct store *store);
MUST_CHECK enum store_result store_commit(struct store *store, struct error *error);

/* After reading. Both report the sticky error, if there is one, and clear it. */
enum store_result store_failure(struct store *store, struct error *error);
MUST_CHECK bool store_check(struct store *store, struct error *error);

int64_t store_size_bytes(struct store *store);
