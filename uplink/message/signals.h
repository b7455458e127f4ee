/* A slot's signals in a summary. Every json_t returned is a new reference. */
#pragma once

#include "trend/slot.h"
#include "uplink/json.h"

/* The summary's "signals": by key, those that are known. */
json_t *message_signals(const struct slot *slot);

/* Adds the fields in which releases up to 1.1.0 sent signals, from the "signals" in `data`. */
void message_add_released_signals(json_t *data);

/* The "signals" of a summary's `data`. For those releases it is made from their fields. */
json_t *message_signals_of(const json_t *data);
