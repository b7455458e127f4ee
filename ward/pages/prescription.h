/* The form that changes a patient's prescription, from today or from another date. */
#pragma once

#include "ward/web/exchange.h"

void prescription_page(struct exchange *exchange);

/* It changes only the parts that the nurse has edited, so it undoes no colleague's change. */
void prescription_submit(struct exchange *exchange);

/* Takes back the change that is planned for a date. */
void prescription_cancel_submit(struct exchange *exchange);

/* The form of release 1.1.0, which sets both rate limits. */
void limits_submit(struct exchange *exchange);
