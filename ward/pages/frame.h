/* What all pages share. */
#pragma once

#include "ward/pages/html.h"
#include "ward/record.h"
#include "ward/web/exchange.h"

enum {
    PAGE_ROWS = 50 /* of a list: more than a nurse works through at one sitting */
};

/*
 * A title never names a patient, since browsers keep titles in their history. A page with a
 * `refresh_path` renews its parts that are marked data-live from there, with the same query.
 */
void frame_begin(struct exchange *exchange, const char *title, const char *refresh_path);
void frame_end(struct exchange *exchange);

/* A whole page. */
void frame_error(struct exchange *exchange, int status, const char *title, const char *text);

/* Opens a form that posts to the path, with the session's token. */
void frame_begin_form(struct exchange *exchange, const char *path);

/* For the account's own list. The words come back as "q" in the query: see web/searches.h. */
void frame_search_form(struct exchange *exchange, const char *label);

/* Why a form was not accepted, which the browser scrolls to. It prints nothing for NULL. */
void frame_problem(struct exchange *exchange, const char *problem);

/* For the exchange's own `problem`, if it is about that field. */
bool frame_has_problem_at(const struct exchange *exchange, const char *field);
void frame_problem_at(struct exchange *exchange, const char *field);

/* On a page that answers a form and does not have it, so that the note can be copied. */
void frame_print_unsaved_note(struct exchange *exchange);

/*
 * The patient that the path names. If there is none, or the record was joined to another, it
 * answers and returns false.
 */
MUST_CHECK bool frame_load_patient(struct exchange *exchange, struct ward_record *record);

struct patient_path {
    char text[64];
};

/* "/patients/7/limits", or with "" for the action the patient's page. */
struct patient_path frame_patient_path(int64_t number, const char *action);

/* The action in the request's own path. */
const char *frame_action(const struct exchange *exchange);

/* The identifier, and a mark if the data is simulated. */
void frame_identity(FILE *out, const struct ward_record *record);

/* The query's "end" if that is a date before `latest_day`; else that day. */
int32_t frame_end_day(const struct exchange *exchange, int32_t latest_day);

/* Links to the spans of REPORT_DAYS before and after the one that ends on `end_day`. */
void frame_date_links(FILE *out, const char *path, int32_t end_day, int32_t latest_day);

/* A link's address, to this list with one parameter changed. It starts at the first page. */
void frame_list_address(const struct exchange *exchange, const char *name, const char *value);

/* Which of a list's rows are on the page that the query asks for. */
struct page_range {
    size_t first, end, total;
};

struct page_range frame_page_range(const struct exchange *exchange, size_t total);
void frame_page_links(const struct exchange *exchange, struct page_range range);
