/* Gives a replaced or restored gateway what it lacks of its patient's past. */
#pragma once

#include "ward/store/commands.h"

/* Compares what a poll says that the gateway holds with the person's record, and sends the rest. */
void past_hand_over(struct store *db, const struct ward_record *record,
                    const struct incoming *poll);
