/* The gateways that a patient has and had, and the ways to part them from the patient. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

void patient_gateways_page(struct exchange *exchange);
void patient_gateways_print(struct exchange *exchange, const struct ward_record *record,
                            const char *problem);

/*
 * The field "change" is "detach", "stop_waiting", "confirm" or "undo" for a stretch, or "separate"
 * for a record that was joined. "which" gives its number.
 */
void patient_gateways_submit(struct exchange *exchange);
