/* Stored phases that are in no slot's rate, as the status must not overlook them. */
#pragma once

#include "sql/store.h"
#include "trend/timeline.h"

/* Fills in the unjudged rates of a timeline whose slots are loaded. */
void store_add_unjudged(struct store *store, struct timeline *timeline);
