/* The form for a new baseline, on a patient's page. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

void forms_print_settings(struct exchange *exchange, const struct ward_record *record);
