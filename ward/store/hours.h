/* The breathing rate hour by hour, as summaries and alerts give it. */
#pragma once

#include "sql/sql.h"
#include "trend/timeline.h"
#include "ward/store/incoming.h"

/* An alert's hours serve until the summary of their slot comes. */
void hours_take(struct store *db, int64_t stretch, const struct incoming *message);

/* Fills in the timeline's steps, with one for each hour. */
void hours_load(struct store *db, int64_t person, struct timeline *timeline);
