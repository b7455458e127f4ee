/* Which receivers get a message, and in what form. */
#pragma once

#include <jansson.h>

#include "base/cleanup.h"
#include "base/settings/receiver.h"

/* Whether it subscribes to the message's topic. Every receiver gets a test alert. */
bool payload_is_wanted(const json_t *message, const struct receiver_settings *receiver);

/* The body to post to this receiver: the same text each time. Release it with free(). */
MUST_CHECK char *payload_body(const json_t *message, const struct receiver_settings *receiver);
