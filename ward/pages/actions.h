/* The forms of a patient's page that are not about the case. */
#pragma once

#include "ward/web/exchange.h"

void rebaseline_submit(struct exchange *exchange);

/* No page has this form, since a discharge does more. Its address stays, as a release had it. */
void remove_submit(struct exchange *exchange);
