/* The monthly audit. The query's "month" is as 2026-03, and without it the month is this one. */
#pragma once

#include "ward/web/exchange.h"

void monthly_audit_page(struct exchange *exchange);

/* The operand is the file: summary.csv, alerts.csv, admissions.csv or patients.csv. */
void monthly_audit_csv(struct exchange *exchange);
