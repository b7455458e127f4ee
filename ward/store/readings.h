/* What was measured: into the database from messages, and out again as the report's timeline. */
#pragma once

#include "sql/sql.h"
#include "trend/timeline.h"
#include "ward/store/incoming.h"

/*
 * Keeps a message's slot, its hours, the slots in its evidence, its PAP night or its shutter test.
 * Of two accounts of one slot or night, that which measured more stands, and else the newer.
 */
void readings_take(struct store *db, int64_t stretch, const struct incoming *message);

/* Release it with timeline_finish(). Of a verdict, only what the charts need is known. */
MUST_CHECK struct timeline readings_timeline(struct store *db, int64_t person, int32_t first_day,
                                             int32_t last_day);

/* The hours at which the patient's slots start, as the newest of each did. */
struct slot_settings readings_slot_settings(struct store *db, int64_t person);

/* The date of the newest slot that is not after `day`, or 0. */
int32_t readings_last_day(struct store *db, int64_t person, int32_t day);
