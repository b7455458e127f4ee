/*
 * A form of a patient's page that is being acted on. A function that returns false has answered the
 * request, with the page again and all that was typed.
 */
#pragma once

#include "ward/contact.h"
#include "ward/record.h"
#include "ward/web/exchange.h"

struct submission {
    struct exchange *exchange;
    struct ward_record record;
    char note[NOTE_SIZE]; /* the field "note", with its lines */
    char line[NOTE_SIZE]; /* the same as one line with single spaces, which a gateway needs */
};

MUST_CHECK bool submission_open(struct submission *form, struct exchange *exchange);

/* Whether `line` is short enough for a gateway. */
bool submission_note_for_gateway(const struct submission *form);

/* The nurse must first read whatever has come since the page with the form was drawn. */
MUST_CHECK bool submission_check_no_news(const struct submission *form);

/* The sentence is shown beside that field, or with "" at the top of the form. Always false. */
bool submission_refuse(const struct submission *form, const char *field, const char *sentence, ...)
    PRINTF_LIKE(3, 4);

/* For what no change to the form can mend. It is shown at the top of the page. Always false. */
bool submission_conflict(const struct submission *form, const char *problem);

/* Logs it, and sends the browser to the patient's page. */
void submission_done(const struct submission *form, const char *what);
