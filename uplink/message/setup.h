/* The record of breathctl setup: as JSON, and as a message. */
#pragma once

#include "base/setup_record.h"
#include "base/tubing.h"
#include "uplink/message.h"

/* A new object. It is what the control socket takes, and what the message carries. */
MUST_CHECK json_t *setup_record_to_json(const struct setup_record *record);

/* Takes all but the time, which is the daemon's to give. */
MUST_CHECK bool setup_record_from_json(struct setup_record *record, const json_t *json,
                                       struct error *error);

/* `number` counts this patient's records. */
MUST_CHECK json_t *message_setup_record(const struct sender *sender,
                                        const struct setup_record *record, int number);

/* What setup has learnt of the tubing, on its way to the daemon. The first gives a new reference.
 */
MUST_CHECK json_t *tubing_to_json(const struct tubing_memory *memory);
MUST_CHECK bool tubing_from_json(struct tubing_memory *memory, const json_t *json,
                                 struct error *error);
