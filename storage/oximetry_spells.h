/* What the limits on SpO2 and pulse remember while their notices are open. */
#pragma once

#include "sql/store.h"
#include "trend/oximetry_limits.h"

void store_put_oximetry_spell(struct store *store, enum notice_kind kind,
                              const struct oximetry_spell *spell);

/* Of the last notice of that kind. If there is none it is false, and `spell` is left alone. */
bool store_oximetry_spell(struct store *store, enum notice_kind kind, struct oximetry_spell *spell);
