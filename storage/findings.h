/* What was concluded, by the rules or by people. Arrays are oldest first; the caller frees them. */
#pragma once

#include "storage/verdicts.h"
#include "trend/timeline.h"

/* The getter gives the latest, or all zero. */
void store_put_use_spell(struct store *store, const struct use_spell *spell);
struct use_spell store_use_spell(struct store *store);

void store_put_action(struct store *store, const struct action *action);

/* Both dates are included. Release it with timeline_finish(). */
MUST_CHECK struct timeline store_timeline(struct store *store, int32_t first_day, int32_t last_day);
