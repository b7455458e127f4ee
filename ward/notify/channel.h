/* The audiences of notifications, and whom the settings put in each. */
#pragma once

#include "uplink/json.h"
#include "ward/settings.h"

enum notify_channel {
    CHANNEL_WEBHOOK,
    CHANNEL_MAIL_NURSES,
    CHANNEL_MAIL_TECHNICIANS,
    CHANNEL_MAIL_ESCALATION,
    NOTIFY_CHANNELS,
};

/* As the database has it. */
const char *channel_name(enum notify_channel channel);

/*
 * A new array of plain mail addresses, which is empty if none is set. The webhook's one recipient
 * is "the webhook", since its URL may be a secret.
 */
MUST_CHECK json_t *channel_recipients(const struct ward_settings *settings,
                                      enum notify_channel channel);

bool channel_is_set(const struct ward_settings *settings, enum notify_channel channel);
