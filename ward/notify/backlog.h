/*
 * The notifications that wait. Each recipient has a turn of their own, so one who cannot be reached
 * holds up nobody else. The caller makes the transactions.
 */
#pragma once

#include "sql/sql.h"
#include "ward/notify/send.h"

/* For each recipient that the channel has. */
void backlog_add(struct store *db, const struct ward_settings *settings,
                 enum notify_channel channel, const json_t *notification, int64_t now_s);

/* Whether the channel has recipients, and news has failed to reach every one of them. */
bool backlog_is_stalled(struct store *db, const struct ward_settings *settings,
                        enum notify_channel channel);

/* At a start. What waited for a recipient who has left the settings goes to any who is new there.
 */
void backlog_follow_settings(struct store *db, const struct ward_settings *settings);

/* Forgets what was refused long ago. */
void backlog_expire(struct store *db, int64_t now_s);

struct waiting {
    int64_t serial;
    struct addressee to;
    json_t *notification; /* the caller releases it */
};

/* What a channel should try now. False if there is nothing. */
MUST_CHECK bool backlog_next(struct store *db, enum notify_channel channel, int64_t now_s,
                             struct waiting *waiting);

/* Drops it, sets it aside, or has its recipient wait: longer after each failure. */
void backlog_settle(struct store *db, const struct waiting *waiting, const struct outcome *outcome,
                    int64_t now_s);

/* After a test has reached the recipient: the warnings end, and what waits is tried at once. */
void backlog_note_mended(struct store *db, const struct addressee *to);

/* A recipient who has not had all their news. The texts last only for the visit. */
struct unreached {
    const char *channel, *recipient, *cause;
    int64_t since_s;   /* when the oldest such news was made */
    bool is_set_aside; /* refused for good; otherwise it is tried again */
    bool is_failing;   /* false if later news has reached them */
};

typedef void unreached_visitor(const struct unreached *unreached, void *context);
void backlog_visit_unreached(struct store *db, int64_t now_s, unreached_visitor *visit,
                             void *context);

/* What waits and what was set aside, oldest first. */
void backlog_print_csv(struct store *db, FILE *out);
