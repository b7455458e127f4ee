/* Making one record of two that are the same person's. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

/* Finds the other record, or with "other" in the query compares the two. */
void join_records_page(struct exchange *exchange);
void join_records_submit(struct exchange *exchange);

/* Where the two disagree in identifier or date of birth, a warning with a box to tick. */
void join_print_confirmation(struct exchange *exchange, const struct ward_record *one,
                             const struct ward_record *other);

/* Whether they agree, or that box was ticked for them as they are now. */
bool join_is_confirmed(const struct exchange *exchange, const struct ward_record *one,
                       const struct ward_record *other);
