/*
 * Gateways of releases 1.0.0 and 1.1.0 send no "notice", "open_notices" or "signals". This is the
 * one place that knows their kinds of notice, and what their summaries and statuses say of each.
 */
#pragma once

#include "base/settings/prescription.h"
#include "ward/store/incoming.h"

/*
 * Adds those fields to a message that lacks them, as far as it tells them. It also sets
 * `message->listed` and `message->stand_in`.
 */
void older_gateways_fill_in(struct incoming *message);

/* What those releases go by when nothing is configured. NAN for a part that they do not have. */
double older_gateways_default(enum prescription_part part);

/* They do not say where a value came from, so one that equals a default counts as that. */
bool older_gateways_is_default(enum prescription_part part, double value);
