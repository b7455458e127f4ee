/* The history of alerts and notes on a patient's page. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

void history_card_print(struct exchange *exchange, const struct ward_record *record);
