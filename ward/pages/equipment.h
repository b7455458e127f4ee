/* The technicians' list: gateways and their faults, with nothing about the patients. */
#pragma once

#include "ward/web/exchange.h"

void equipment_page(struct exchange *exchange);
