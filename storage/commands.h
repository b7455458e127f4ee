/* The ids of the commands that receivers have given, so that none is carried out twice. */
#pragma once

#include "sql/store.h"

bool store_has_command(struct store *store, const char *id);

/* `result` is "applied", or the reason why it was refused. */
void store_put_command(struct store *store, const char *id, int64_t time_s, const char *result);

/* From `from_s` up to and including `to_s`. */
int store_count_commands(struct store *store, int64_t from_s, int64_t to_s);
