/*
 * Gateways of releases 1.0.0 and 1.1.0 send no "notice", "open_notices" or "signals". This is the
 * one place that knows their kinds of notice, and what their summaries and statuses say of each.
 */
#pragma once

#include "ward/store/incoming.h"

/*
 * Adds those fields to a message that lacks them, as far as it tells them. It also sets
 * `message->listed` and `message->stand_in`.
 */
void older_gateways_fill_in(struct incoming *message);
