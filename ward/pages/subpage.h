/* The pages under a patient's own, each with the forms for one kind of change. */
#pragma once

#include "ward/pages/frame.h"

/* Logs the view as `what`, and opens a card under the patient's name. `problem` may be NULL. */
void subpage_begin(struct exchange *exchange, const struct ward_record *record, const char *title,
                   const char *what, const char *problem);
void subpage_end(struct exchange *exchange);

/* Opens a form that posts to "/patients/7/ACTION". */
void subpage_begin_form(struct exchange *exchange, const struct ward_record *record,
                        const char *action);

/* A radio button, which is chosen if its value is `chosen`. */
void subpage_choice(FILE *out, const char *name, const char *value, const char *label,
                    const char *chosen);

/* Ends a form with the field "note" and a button. */
void subpage_end_form(struct exchange *exchange, const char *id, const char *button);

/*
 * Puts a change in the patient's history, with the form's note, and in the log, and sends the
 * browser to the patient's page. The sentence must name nobody else, who may later be erased.
 */
void subpage_record(struct exchange *exchange, int64_t person, const char *type,
                    const char *sentence, ...) PRINTF_LIKE(4, 5);

/* The number in a field of the form, or 0. */
int64_t subpage_number(const struct exchange *exchange, const char *field);
