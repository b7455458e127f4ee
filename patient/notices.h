/* The one place that opens, escalates, ends and acknowledges notices, and queues their messages. */
#pragma once

#include "patient/patient.h"
#include "uplink/message/notice.h"

/* Stores what the news makes of its notice, and tells the receivers. It releases the news. */
void notices_tell(struct transaction *work, struct news *news);

/* The same for news that comes together, so that each message has the status after all of it. */
void notices_tell_all(struct transaction *work, struct news *news, size_t count);

/* Whether the receivers have had this news of this notice. It releases the news. */
bool notices_were_told(struct transaction *work, const struct notice *notice, struct news *news);

/* Ends a notice on the patient without a recovery, if it is open. */
void notices_close(struct transaction *work, enum notice_kind kind, enum closure closure);

/* The same for all that a new baseline or a new patient ends. */
void notices_close_all(struct transaction *work, enum closure closure);

/* Puts the lamp out, and ends the notices that have no other end. */
void notices_acknowledge(struct transaction *work);

bool notices_light_lamp(const struct patient *patient);

/*
 * Gives a salvaged store the notices that it lacks: those that were open at the last write, or
 * else those that its messages show to be open. A failure is left in the store.
 */
void notices_restore(struct patient *patient);
