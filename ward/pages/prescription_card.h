/* What is prescribed for a patient today, beside what the gateway really goes by. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

/* The table, and why the gateway lacks a part if it does. */
void prescription_print_table(struct exchange *exchange, const struct ward_record *record);

/* What somebody has prescribed, for a reader outside the service. A default is not that. */
void prescription_print_for_letter(struct exchange *exchange, const struct ward_record *record);

/* For the patient's page: that, the changes that are planned, and a link to the form. */
void prescription_print_card(struct exchange *exchange, const struct ward_record *record);
