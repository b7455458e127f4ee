/* One patient in the list, and the parts of that row that the patient's page shows too. */
#pragma once

#include "ward/urgency.h"
#include "ward/web/exchange.h"

void row_print(struct exchange *exchange, const struct ward_record *record);

/* The finding's own sentence, or the one for an overdue gateway. */
void row_print_sentence(FILE *out, const struct ward_record *record, const struct finding *finding,
                        int64_t now_s);

/* Who has seen it, and whether the gateway has confirmed what they did. */
void row_print_seen(FILE *out, const struct ward_record *record, const struct urgency *urgency,
                    int64_t now_s);

/* A tag for each finding after the first. Nothing is said twice. */
void row_print_other_findings(FILE *out, const struct urgency *urgency);
