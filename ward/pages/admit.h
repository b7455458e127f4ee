/* The form with a person's details, for admitting them and for changing them. */
#pragma once

#include "ward/web/exchange.h"

void admit_page(struct exchange *exchange);
void admit_submit(struct exchange *exchange);

void details_page(struct exchange *exchange);
void details_submit(struct exchange *exchange);
