/* The records of breathctl setup. All are kept: a gateway gets a few in its life. */
#pragma once

#include "base/setup_record.h"
#include "sql/store.h"

void store_put_setup(struct store *store, const struct setup_record *record);

/* False if there is none, and `record` is then left alone. */
bool store_last_setup(struct store *store, struct setup_record *record);

/* How many there are. */
int store_setup_count(struct store *store);

/* Whether this installation has ever shown breathing: in a stored rate, or to setup. */
bool store_has_seen_breathing(struct store *store);
