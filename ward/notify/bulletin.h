/*
 * Gathers items of news, and queues one notification for each audience. An item says what kind of
 * thing happened and gives a link. It holds nothing that a gateway or a stranger wrote.
 */
#pragma once

#include "sql/sql.h"
#include "ward/notify/channel.h"

/* An audience is a set of channels. */
#define TO(channel) (1U << (channel))
#define TO_NURSES (TO(CHANNEL_WEBHOOK) | TO(CHANNEL_MAIL_NURSES))
#define TO_TECHNICIANS TO(CHANNEL_MAIL_TECHNICIANS)

struct bulletin_item {
    const char *kind, *title;
    int64_t patient; /* the link is to their page; with 0 it is to `path` */
    const char *path;
    bool is_test_data;
};

/* Start it as {settings}. */
struct bulletin {
    const struct ward_settings *settings;
    json_t *items[NOTIFY_CHANNELS];
};

void bulletin_add(struct bulletin *bulletin, unsigned audience, struct bulletin_item item);

/* For what only a technician can mend: the webhook and their mail, or else the nurses'. */
unsigned bulletin_menders(const struct bulletin *bulletin);

/* In the transaction that marks the news as told. */
void bulletin_queue(const struct bulletin *bulletin, struct store *db, int64_t now_s);

void bulletin_finish(struct bulletin *bulletin);

/* A new notification of one item, to be sent without the queue. */
MUST_CHECK json_t *bulletin_of_one(const struct ward_settings *settings, struct bulletin_item item,
                                   int64_t now_s);
