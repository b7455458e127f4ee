/* The concentrator and the breaths' size, as the oxygen monitor last knew them. */
#pragma once

#include "base/tubing.h"
#include "sql/store.h"

void store_put_tubing(struct store *store, const struct tubing_memory *memory);

/* If none was put, it has no machine and no size. */
void store_tubing(struct store *store, struct tubing_memory *memory);
