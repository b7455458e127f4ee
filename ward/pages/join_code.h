/* The technician's page that makes a code with which a gateway joins. */
#pragma once

#include "ward/web/exchange.h"

void join_code_page(struct exchange *exchange);
void join_code_submit(struct exchange *exchange);
