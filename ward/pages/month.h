/* Thirty days of one patient: days with data, and hours against the prescription. */
#pragma once

#include "ward/web/exchange.h"

void month_page(struct exchange *exchange);
void month_csv(struct exchange *exchange);

/* The totals of the thirty whole days before today, with links to the page and the file. */
struct ward_record;
void month_print_card(struct exchange *exchange, const struct ward_record *record);
