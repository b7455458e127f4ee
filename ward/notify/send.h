/* Sends one notification through libcurl, and waits for the result. */
#pragma once

#include "ward/notify/queue.h"

/* Whether the secrets that the settings name can be read. */
MUST_CHECK bool notify_check_secrets(const struct ward_settings *settings, struct error *error);

MUST_CHECK bool notify_send(const struct ward_settings *settings, enum notify_channel channel,
                            const json_t *notification, int64_t now_s, struct error *error);
