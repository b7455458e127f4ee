/* Finds what is new, and queues it for the nurses and the technicians. */
#pragma once

#include "sql/sql.h"
#include "ward/settings.h"

/* Each thing once. `started_s` is since when the ward has been taking messages without a break. */
void notify_queue_news(struct store *db, const struct ward_settings *settings, int64_t started_s,
                       int64_t now_s);
