/* The nurses' list: every patient, most urgent first. */
#pragma once

#include "ward/web/exchange.h"

void list_page(struct exchange *exchange);
