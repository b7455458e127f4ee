/* The forms on a patient's page. After a problem, the one that was posted keeps what was typed. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

/* The one to acknowledge or add a note, and for a record that has ended, to remove it. */
void forms_print_note(struct exchange *exchange, const struct ward_record *record);

/* Those for the limits and a new baseline. */
void forms_print_settings(struct exchange *exchange, const struct ward_record *record);
