/* The patient's case: who has it and when it is due, and the one form that records a call. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

void case_card_print(struct exchange *exchange, const struct ward_record *record);

/* For a row of the list: the owner, the last contact and the wait. */
void case_print_state(FILE *out, const struct case_state *state, int64_t now_s);
