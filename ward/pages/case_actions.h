/* What the forms of a patient's case do. Each of them acknowledges all that the page showed. */
#pragma once

#include "ward/web/exchange.h"

/* The contact form. With only a note, or nothing, it is a plain acknowledgement. */
void acknowledge_submit(struct exchange *exchange);

/* Opens, takes or hands over. */
void case_owner_submit(struct exchange *exchange);
