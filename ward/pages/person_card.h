/* Who the patient is and whom to ring, with the ways to change their place in the service. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

void person_card_print(struct exchange *exchange, const struct ward_record *record);
