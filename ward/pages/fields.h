/* The fields of the forms on a patient's page. One that was refused says why, and has the focus. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

/* Opens a form that posts to "/patients/7/ACTION", with the fingerprint of what the page shows. */
void fields_begin_patient_form(struct exchange *exchange, const struct ward_record *record,
                               const char *action);

/* What was typed, if the request posted that form; otherwise "". */
const char *fields_typed(const struct exchange *exchange, const char *action, const char *name);

/* Prints the label, and "<TAG name='NAME'". The caller ends the element. */
void fields_begin(struct exchange *exchange, const char *tag, const char *name, const char *label);
void fields_end(struct exchange *exchange, const char *name);
