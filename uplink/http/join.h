/* A gateway trades its join code for an id at a ward. docs/technician/fleet.md has the exchange. */
#pragma once

#include "base/settings/receiver.h"
#include "uplink/join_code.h"

struct gateway_id {
    char text[65];
};

/* Up to 64 letters, digits, dots, dashes and underscores, so that it fits in a URL as it is. */
bool gateway_id_is_valid(const char *text);

/* The id at the end of a ward's URL for messages, or NULL if the URL is not of that form. */
const char *gateway_id_in_url(const char *url);

/* Posts to `ward->url`, with that receiver's proxy and certificates. Blocks for up to a timeout. */
MUST_CHECK bool join_exchange(const struct receiver_settings *ward, const struct join_code *code,
                              const char *secret, struct gateway_id *id, struct error *error);
