#include "ward/web/exchange.h"

#include <math.h>
#include <microhttpd.h>
#include <stdarg.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

/* Only the ward's own style sheet and script may run, and no other site may frame a page. */
static const char *const USUAL_HEADERS[][2] = {
    {"Content-Type", "text/html; charset=utf-8"},
    {"Content-Security-Policy",
     "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
     "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"},
    {"Cache-Control", "no-store"},
    {"Referrer-Policy", "no-referrer"},
    {"X-Content-Type-Options", "nosniff"},
};

static void start_answer(struct exchange *exchange, int status)
{
    exchange->status = status;
    exchange->out = open_memstream(&exchange->answer, &exchange->answer_size);
    if (!exchange->out)
        abort(); /* out of memory, as in base/memory.h */
    exchange->answer_headers = json_object();
    for (size_t i = 0; i < COUNT_OF(USUAL_HEADERS); i++)
        exchange_set_header(exchange, USUAL_HEADERS[i][0], "%s", USUAL_HEADERS[i][1]);
    if (ward_is_https(exchange->settings))
        exchange_set_header(exchange, "Strict-Transport-Security", "max-age=31536000");
}

static void drop_answer(struct exchange *exchange)
{
    fclose(exchange->out);
    free(exchange->answer);
    json_decref(exchange->answer_headers);
}

void exchange_init(struct exchange *exchange, struct store *db,
                   const struct ward_settings *settings, int64_t now_s)
{
    *exchange = (struct exchange){
        .db = db,
        .settings = settings,
        .now_s = now_s,
        .path = "/",
        .headers = json_object(),
        .cookies = json_object(),
        .query = json_object(),
        .body = "",
        .form = json_object(),
    };
    start_answer(exchange, HTTP_OK);
}

void exchange_finish(struct exchange *exchange)
{
    drop_answer(exchange);
    json_decref(exchange->headers);
    json_decref(exchange->cookies);
    json_decref(exchange->query);
    json_decref(exchange->form);
}

void exchange_restart(struct exchange *exchange, int status)
{
    drop_answer(exchange);
    start_answer(exchange, status);
}

void exchange_set_header(struct exchange *exchange, const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_put(exchange->answer_headers, name, json_vsprintf(format, arguments));
    va_end(arguments);
}

/* With this prefix a browser takes the cookie only over TLS, and not from a neighbouring host. */
static const char *cookie_prefix(const struct exchange *exchange)
{
    return ward_is_https(exchange->settings) ? "__Host-" : "";
}

/* SameSite is Lax so that a link in an e-mail opens the page. Forms carry a token as well. */
void exchange_set_cookie(struct exchange *exchange, const char *name, const char *value,
                         int lifetime_s)
{
    exchange_set_header(exchange, "Set-Cookie",
                        "%s%s=%s; Path=/; Max-Age=%d; HttpOnly; SameSite=Lax%s",
                        cookie_prefix(exchange), name, value, lifetime_s,
                        ward_is_https(exchange->settings) ? "; Secure" : "");
}

const char *exchange_cookie(const struct exchange *exchange, const char *name)
{
    char whole[64];
    snprintf(whole, sizeof whole, "%s%s", cookie_prefix(exchange), name);
    return json_get_text(exchange->cookies, whole);
}

/* libmicrohttpd 1.0.1 stops at another site's cookie with a comma or a space, so it is done here.
 */
void exchange_read_cookies(struct exchange *exchange, const char *header)
{
    AUTO(free) char *copy = memory_copy_text(header);
    for (char *rest = copy, *value; (value = strsep(&rest, ";"));) {
        value += strspn(value, " \t");
        const char *name = strsep(&value, "=");
        if (value)
            json_put(exchange->cookies, name, json_text(value));
    }
}

void exchange_redirect(struct exchange *exchange, const char *path)
{
    exchange->status = HTTP_SEE_OTHER;
    exchange_set_header(exchange, "Location", "%s", path);
}

/* The byte-order mark makes spreadsheets read names as UTF-8. */
void exchange_begin_csv(struct exchange *exchange, const char *name)
{
    exchange_set_header(exchange, "Content-Type", "text/csv; charset=utf-8");
    exchange_set_header(exchange, "Content-Disposition", "attachment; filename=\"%s\"", name);
    fputs("\xEF\xBB\xBF", exchange->out);
}

/* The size of a space, a tab or a no-break space at that place; otherwise 0. */
static size_t space_size(const char *at)
{
    return *at == ' ' || *at == '\t' ? 1 : strncmp(at, "\xC2\xA0", 2) == 0 ? 2 : 0;
}

/* A phone's keyboard adds a space after a word, and pasting brings more. */
static const char *trim(char *value)
{
    while (space_size(value))
        value += space_size(value);
    char *end = value;
    for (char *at = value; *at; at += space_size(at) ? space_size(at) : 1)
        end = space_size(at) ? end : at + 1;
    *end = '\0';
    return value;
}

void exchange_read_form(struct exchange *exchange)
{
    static const char *const passwords[] = {"password", "new", "again", NULL};
    AUTO(free) char *copy = memory_new(exchange->body_size + 1, 1);
    memcpy(copy, exchange->body, exchange->body_size);
    for (char *plus = strchr(copy, '+'); plus; plus = strchr(plus, '+'))
        *plus = ' ';
    for (char *rest = copy; rest;) {
        char *value = strsep(&rest, "&");
        const char *name = strsep(&value, "=");
        if (value) {
            MHD_http_unescape(value);
            bool is_exact = text_choice(name, passwords) >= 0 || strchr(value, '\n');
            json_put(exchange->form, name, json_text(is_exact ? value : trim(value)));
        }
    }
}

/* Phones in much of the world offer a decimal comma. */
double exchange_number(const struct exchange *exchange, const char *field)
{
    char text[24];
    if (!text_copy(text, sizeof text, json_get_text(exchange->form, field)))
        return NAN;
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    double number;
    return text_to_number(text, &number) ? number : NAN;
}

struct audit_entry exchange_entry(const struct exchange *exchange, const char *what,
                                  int64_t patient, const char *detail)
{
    return (struct audit_entry){
        exchange->now_s, exchange->staff.name, exchange->address, what, patient, detail,
    };
}
