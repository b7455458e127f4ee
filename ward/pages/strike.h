/* The page that strikes out a mistaken entry of a case. */
#pragma once

#include "ward/web/exchange.h"

/* The entry's serial is "entry", in the query or the form. */
void strike_page(struct exchange *exchange);
void strike_submit(struct exchange *exchange);
