/* How the patient is now, at the top of their page and of whatever is printed. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

void findings_print(struct exchange *exchange, const struct ward_record *record);

/* It says when it was true, and gives only the headlines of all but the first. */
void findings_print_for_paper(struct exchange *exchange, const struct ward_record *record);
