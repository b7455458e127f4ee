/* POST /join: a gateway trades its code for an id. docs/technician/fleet.md has the exchange. */
#pragma once

#include "ward/web/exchange.h"

void join_request(struct exchange *exchange);
