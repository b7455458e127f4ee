/* Discharging a patient, and admitting them again. */
#pragma once

#include "ward/web/exchange.h"

void discharge_page(struct exchange *exchange);
void discharge_submit(struct exchange *exchange);
void readmit_submit(struct exchange *exchange);
