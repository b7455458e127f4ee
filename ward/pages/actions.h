/* What the forms on a patient's page do. */
#pragma once

#include "ward/web/exchange.h"

/* With nothing to acknowledge, it keeps the note. */
void acknowledge_submit(struct exchange *exchange);

void rebaseline_submit(struct exchange *exchange);
void remove_submit(struct exchange *exchange);
