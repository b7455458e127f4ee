/* One patient's page. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

void patient_page(struct exchange *exchange);

/* The page again, after a form that was not accepted. */
void patient_page_with_problem(struct exchange *exchange, const struct ward_record *record,
                               int status, const char *problem);
