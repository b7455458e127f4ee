/* Giving a patient a gateway, in place of any that they have. */
#pragma once

#include "ward/web/exchange.h"

/*
 * A gateway that keeps nobody's record is attached at once. For any other it asks, and the answer
 * is in the field "record": "take" the one that it keeps, or "wait" for its next.
 */
void attach_submit(struct exchange *exchange);
