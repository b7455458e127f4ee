/* POST /gateways/ID: takes one signed message, and answers with the commands that wait. */
#pragma once

#include "ward/web/exchange.h"

void receive_message(struct exchange *exchange);
