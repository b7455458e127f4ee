/* Thirty days of one patient: days with data, and hours against the prescription. */
#pragma once

#include "ward/web/exchange.h"

void month_page(struct exchange *exchange);
void month_csv(struct exchange *exchange);

struct ward_record;

/* Of the thirty whole days before today. */
void month_print_totals(struct exchange *exchange, const struct ward_record *record);

/* The same, with links to what can be printed or saved. */
void month_print_card(struct exchange *exchange, const struct ward_record *record);
