/* One HTTP request and its answer, apart from the server that carries them. */
#pragma once

#include <stdio.h>

#include "uplink/json.h"
#include "ward/settings.h"
#include "ward/store/accounts.h"
#include "ward/store/audit.h"

enum {
    HTTP_OK = 200,
    HTTP_NO_CONTENT = 204,
    HTTP_SEE_OTHER = 303,
    HTTP_BAD_REQUEST = 400,
    HTTP_UNAUTHORIZED = 401,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_BAD_METHOD = 405,
    HTTP_CONFLICT = 409,
    HTTP_TOO_LARGE = 413,
    HTTP_UNPROCESSABLE = 422,
    HTTP_TOO_MANY = 429,
    HTTP_UNAVAILABLE = 503,
};

enum {
    OPERAND_SIZE = 72
};

/* Why a form was refused, until it has been printed beside its field. "" is the form's top. */
struct form_problem {
    const char *text, *field;
};

/* The JSON objects map names to texts; json_get_text() gives "" for one that is absent. */
struct exchange {
    struct store *db;
    const struct ward_settings *settings;
    int64_t now_s;

    bool is_post;
    const char *path;
    char address[48]; /* of the client */
    json_t *headers;  /* with their names in lower case */
    json_t *cookies, *query;
    const char *body;
    size_t body_size;

    /* Set by the router. */
    char operand[OPERAND_SIZE]; /* the part of the path that names a patient or a gateway */
    char page[64]; /* for the address of a form for staff, the path of the page that has it */
    json_t *form;
    bool is_from_gateway; /* the one in the operand has signed it, and it is no replay */
    struct staff staff;   /* its name is empty unless someone is signed in */

    int status;
    struct form_problem problem;
    json_t *answer_headers;
    FILE *out; /* the answer's body */
    char *answer;
    size_t answer_size;
};

/* An empty request, with an empty HTML answer of status 200. It must then stay where it is. */
void exchange_init(struct exchange *exchange, struct store *db,
                   const struct ward_settings *settings, int64_t now_s);
void exchange_finish(struct exchange *exchange);

/* Drops whatever has been answered so far, and starts again with this status. */
void exchange_restart(struct exchange *exchange, int status);

void exchange_set_header(struct exchange *exchange, const char *name, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* One that scripts cannot read. A lifetime of 0 deletes it. */
void exchange_set_cookie(struct exchange *exchange, const char *name, const char *value,
                         int lifetime_s);
const char *exchange_cookie(const struct exchange *exchange, const char *name);

/* Adds those of one Cookie header. */
void exchange_read_cookies(struct exchange *exchange, const char *header);

void exchange_redirect(struct exchange *exchange, const char *path);

/* Makes the answer a file to save. The name must be plain ASCII. */
void exchange_begin_csv(struct exchange *exchange, const char *name);

/* Decodes the body into `form`. A value of one line loses the spaces around it, unless a password.
 */
void exchange_read_form(struct exchange *exchange);

/* A field of the form, with a decimal point or comma. NAN if it is no number. */
double exchange_number(const struct exchange *exchange, const char *field);

/* The entry for the audit log, by whoever is signed in. */
struct audit_entry exchange_entry(const struct exchange *exchange, const char *what,
                                  int64_t patient, const char *detail);
