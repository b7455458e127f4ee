/* Erasing all of a person who was discharged. */
#pragma once

#include "ward/web/exchange.h"

void erase_page(struct exchange *exchange);
void erase_submit(struct exchange *exchange);
void erased_page(struct exchange *exchange);
