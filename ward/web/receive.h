/* POST /gateways/ID: takes one signed message, and answers with the commands that wait. */
#pragma once

#include "ward/web/exchange.h"

void receive_message(struct exchange *exchange);

/* After any request whose transaction failed. If it was a message, this tries to store that fact.
 */
void receive_note_not_stored(const struct exchange *exchange);
