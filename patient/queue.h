/* Puts messages in the outbox, inside the transaction that caused them. */
#pragma once

#include "patient/patient.h"

enum {
    /* Slots end at the same moment all over a fleet. Their summaries go out over this long. */
    SUMMARY_SPREAD_S = 1800
};

/* Each takes the reference. A message that was queued before is not queued again. */
void queue_message(struct transaction *work, json_t *message);

/* Waits for this gateway's own moment within SUMMARY_SPREAD_S. */
void queue_spread(struct transaction *work, json_t *message);

/* Gives the end of a fault to each receiver that was given its start, whatever its topics are now.
 */
void queue_clearances(struct transaction *work);

/* Adds the report of the days up to `today`, but only if a receiver of the message asks for it. */
void queue_attach_report(struct transaction *work, json_t *message, int32_t today);
