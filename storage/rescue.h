/* Carrying on when the disk is full or read-only, or the file is damaged. */
#pragma once

#include <stddef.h>

#include "storage/open.h"

/* A working copy in memory of a store that is open, whatever has become of its file. */
MUST_CHECK struct store *store_copy_to_memory(struct store *file, struct error *error);

/* Whether the disk looks able to take a copy that is in memory. Writes nothing. */
bool store_has_room(struct store *in_memory, const char *path);

/* Writes a copy in memory back over the file, in one transaction, and opens that. */
MUST_CHECK enum store_result store_write_back(struct store **store, struct store *in_memory,
                                              const char *path, struct error *error);

/*
 * Fills a new store with the rows of a damaged file that can still be read. Findings hold names and
 * dates, which may be garbled in a row that is otherwise whole. False if it is no longer known
 * which messages were delivered.
 */
bool store_salvage(struct store *store, const char *damaged_path, bool with_findings);
