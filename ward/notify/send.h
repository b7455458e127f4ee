/* Sends through libcurl, and waits for the result. Any thread may do so. */
#pragma once

#include <stdatomic.h>

#include "uplink/http/outcome.h"
#include "ward/notify/channel.h"

/* Starts libcurl, and checks the lists of addresses and that the secrets can be read. */
MUST_CHECK bool send_prepare(const struct ward_settings *settings, struct error *error);

/* Who a notification is for. */
struct addressee {
    enum notify_channel channel;
    char recipient[WARD_SETTING_SIZE];
};

/* Rejected means for good. It gives up within a second once `*must_stop` is set. */
struct outcome send_notification(const struct ward_settings *settings, const struct addressee *to,
                                 const json_t *notification, const atomic_bool *must_stop);

/* Once to each recipient of each channel, with no queue, so it needs no database. */
typedef void outcome_visitor(const struct addressee *to, const struct outcome *outcome,
                             void *context);
void send_to_everyone(const struct ward_settings *settings, const json_t *notification,
                      const atomic_bool *must_stop, outcome_visitor *visit, void *context);

/* Fetches heartbeat_url. */
struct outcome send_heartbeat(const struct ward_settings *settings, const atomic_bool *must_stop);
