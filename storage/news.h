/* SQL that tells what a row of `messages` is about. Private to storage/. */
#pragma once

/* Of a row of the outbox. */
#define UNDELIVERED "state IN ('waiting', 'rejected')"

/* The id of its episode, notice or fault; NULL if it has none, or its text is damaged. */
#define SUBJECT                                                     \
    "iif(json_valid(body), coalesce(body ->> '$.data.episode.id', " \
    "body ->> '$.data.notice.id', body ->> '$.data.fault.id'), NULL)"

/* It says that something is wrong, or worse than before. */
#define IS_ALARM                                                                   \
    "(type LIKE '%.opened' OR type LIKE '%.escalated' OR type LIKE '%.raised' OR " \
    "type = 'undated_rise')"
