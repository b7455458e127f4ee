/* The "no breathing seen" notice. Each takes a presence in which the notice is still open. */
#pragma once

#include "trend/presence.h"
#include "uplink/message.h"

MUST_CHECK json_t *message_no_breathing_opened(const struct sender *sender,
                                               const struct presence *presence);

/* Breathing has been seen again, since the start of the presence's run. */
MUST_CHECK json_t *message_no_breathing_resolved(const struct sender *sender,
                                                 const struct presence *presence);

/* The gateway goes to a new patient. */
MUST_CHECK json_t *message_no_breathing_closed(const struct sender *sender,
                                               const struct presence *presence);
