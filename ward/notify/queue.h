/*
 * News that is passed on by e-mail or webhook. It waits in the database until it is sent. It says
 * what kind of thing happened and gives a link, and holds nothing that a gateway wrote.
 */
#pragma once

#include "sql/sql.h"
#include "uplink/json.h"
#include "ward/settings.h"

enum notify_channel {
    CHANNEL_WEBHOOK,
    CHANNEL_MAIL_NURSES,
    CHANNEL_MAIL_TECHNICIANS,
    NOTIFY_CHANNELS,
};

/* The URL or the recipients that the settings give a channel. It is empty if there are none. */
const char *notify_destination(const struct ward_settings *settings, enum notify_channel channel);

/* Queues what is new, each thing once. `started_s` is when the ward last started. */
void notify_queue_news(struct store *db, const struct ward_settings *settings, int64_t started_s,
                       int64_t now_s);

/* A channel's oldest, if it is time to try it; else NULL. A new reference to its JSON. */
MUST_CHECK json_t *notify_next(struct store *db, enum notify_channel channel, int64_t now_s);

/* Of that oldest one. After a failure it waits longer each time. */
void notify_note_attempt(struct store *db, enum notify_channel channel, bool is_sent,
                         int64_t now_s);

/* When the oldest was made that has failed and is still to be sent, or 0. */
int64_t notify_failing_since_s(struct store *db);
