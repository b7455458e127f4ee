/* Slots, verdicts and episodes, as the parts of a message. Each is a new reference. */
#pragma once

#include "uplink/message/envelope.h"

/* `verdict` may be NULL. */
json_t *evidence_slot_json(const struct slot *slot, const struct verdict *verdict);
json_t *evidence_verdict_json(const struct verdict *verdict);

/* With no `id` it leaves that field out. */
json_t *evidence_episode_json(const struct episode *episode, const char *id);

/* The MESSAGE_EVIDENCE_DAYS days that end with slot `last`. Anything outside them is left out. */
json_t *evidence_json(const struct sender *sender, const struct evidence *evidence,
                      struct slot_id last);
