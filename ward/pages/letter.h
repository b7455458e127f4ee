/* One printed page for the patient's GP. */
#pragma once

#include "ward/web/exchange.h"

void letter_page(struct exchange *exchange);
