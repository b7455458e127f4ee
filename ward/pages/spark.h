/*
 * A row's small chart: two weeks of one slot. That is the slot of the newest rate, unless that rate
 * is usual and another from the day before it is not.
 */
#pragma once

#include "ward/urgency.h"
#include "ward/web/exchange.h"

void spark_print(struct exchange *exchange, const struct ward_record *record,
                 enum list_group group);
