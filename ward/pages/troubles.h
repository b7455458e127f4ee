/* What the pages say when the ward itself, or the way to it, is not well. */
#pragma once

#include "ward/web/exchange.h"

/* The banners at the top of a page that refreshes itself. */
void troubles_print_banners(const struct exchange *exchange);

/* For technicians: whose messages are being refused, and why. It prints nothing if nobody's are. */
void troubles_print_refusals(const struct exchange *exchange);
