/* What each gateway really goes by, and the commands that bring it into line with the ward. */
#pragma once

#include "ward/store/commands.h"
#include "ward/store/prescriptions.h"

/* As the stretch's gateway last said. A part of which it has said nothing is NAN. */
struct prescription_in_force in_force_at(struct store *db, int64_t stretch);

/*
 * Keeps what a summary, a poll or an action says is in force. A change that a person made at the
 * gateway becomes part of the prescription. True if the message has the newest word on it.
 */
bool in_force_take(struct store *db, int64_t stretch, const struct incoming *message);

/* Whether the gateway can be told this part. */
bool in_force_can_set(struct store *db, const struct ward_record *record,
                      enum prescription_part part);

/*
 * The parts in which the gateway differs from what it should go by today, with their right values.
 * A part that nobody has prescribed on the ward is taken over from the gateway before it.
 */
struct prescription_change in_force_shortfall(struct store *db, const struct ward_record *record,
                                              int32_t today);

/* Puts the action in the history, and sends the gateway as much of the change as it can take. */
void in_force_send(struct store *db, const struct ward_record *record,
                   const struct prescription_change *change, struct nurse_action action,
                   int64_t now_s);

/* Whether a change is on its way. */
bool in_force_is_pending(struct store *db, int64_t stretch);

/* Sends the shortfall, unless a change is on its way or has just been refused. */
void in_force_mend(struct store *db, const struct ward_record *record, int64_t now_s);
