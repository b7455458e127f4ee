/* /health and /metrics, for machines. They need no sign-in, and name nobody. */
#pragma once

#include "ward/web/exchange.h"

/* False if the request is for neither. */
bool monitoring_serve(struct exchange *exchange);
