/* Pausing a patient for hospital or a holiday. */
#pragma once

#include "ward/web/exchange.h"

void pause_page(struct exchange *exchange);

/* Sets the pause, or with the field "end" ends it: "back" today, or "mistake". */
void pause_submit(struct exchange *exchange);
