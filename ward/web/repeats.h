/*
 * A form that is sent twice, as by a double tap, is acted on once and answered alike. Each form
 * that the ward draws has a random field named "once", so no two are the same by chance.
 */
#pragma once

#include "ward/web/exchange.h"

/* If this very form has been acted on, it answers as it did then. It needs no session. */
MUST_CHECK bool repeats_answer(struct exchange *exchange);

/* After the answer has been made. A form that was refused may be sent again. */
void repeats_remember(struct exchange *exchange);

/* Whether a form with this "once" has been acted on, so that a browser can forget its draft. */
bool repeats_was_taken(struct store *db, const char *once);
