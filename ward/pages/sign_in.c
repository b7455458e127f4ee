#include "ward/pages/sign_in.h"

#include <string.h>

#include "base/civil.h"
#include "ward/pages/frame.h"
#include "ward/web/repeats.h"

/* There is no session yet to hold the sign-in form's token, so this cookie does. */
#define FORM_COOKIE "ward_form"

enum {
    MAX_PATH_BYTES = 64
};

static const char LOCKED[] = "Too many wrong passwords. Wait 15 minutes, then try again.";
_Static_assert(SIGN_IN_WINDOW_MIN == 15, "LOCKED names it");

/* Only a path of the ward's own may follow a sign-in. */
static const char *own_path(const char *path)
{
    size_t size = strspn(path, "abcdefghijklmnopqrstuvwxyz0123456789/.-");
    return path[0] == '/' && path[1] != '/' && !path[size] && size < MAX_PATH_BYTES ? path : "/";
}

static void print_sign_in(struct exchange *exchange, const char *next, const char *problem)
{
    struct token token = token_random();
    const char *kept = exchange_cookie(exchange, FORM_COOKIE); /* another tab may be using it */
    if (strlen(kept) == strlen(token.text) && strspn(kept, "0123456789abcdef") == strlen(kept))
        memcpy(token.text, kept, sizeof token.text);
    exchange_set_cookie(exchange, FORM_COOKIE, token.text, DAY_S);
    frame_begin(exchange, "Sign in", NULL);
    html(exchange->out, "<section class='card narrow'><h1>Sign in</h1>\n");
    frame_problem(exchange, problem);
    frame_print_unsaved_note(exchange);
    html(exchange->out,
         "<form method='post' action='/login'><input type='hidden' name='csrf' value='%s'>"
         "<input type='hidden' name='next' value='%s'>\n"
         "<label>Name<input name='name' value='%s' autocomplete='username' autocapitalize='none' "
         "required autofocus></label>\n"
         "<label>Password<input name='password' type='password' autocomplete='current-password' "
         "required></label>\n<label>Code from your authenticator app, if you have set one up"
         "<input name='code' inputmode='numeric' autocomplete='one-time-code'></label>\n"
         "<button class='primary'>Sign in</button></form></section>\n",
         token.text, own_path(next), json_get_text(exchange->form, "name"));
    frame_end(exchange);
}

void sign_in_page(struct exchange *exchange)
{
    print_sign_in(exchange, json_get_text(exchange->query, "next"), NULL);
}

void sign_in_demand(struct exchange *exchange)
{
    if (exchange->is_post) {
        exchange->status = HTTP_FORBIDDEN;
        json_object_del(exchange->form, "name"); /* which in this form is no account's */
        print_sign_in(exchange, exchange->page,
                      "Nothing was done, because you had been signed out. Sign in, and send the "
                      "form again.");
        return;
    }
    char path[2 * MAX_PATH_BYTES];
    snprintf(path, sizeof path, "/login?next=%s", own_path(exchange->path));
    exchange_redirect(exchange, path);
}

static void log_own(struct exchange *exchange, const char *what)
{
    struct audit_entry entry = exchange_entry(exchange, what, 0, "");
    audit_add(exchange->db, &entry);
}

static void start_session(struct exchange *exchange, const char *name)
{
    int lifetime_s = exchange->settings->session_h * HOUR_S;
    session_end(exchange->db, exchange_cookie(exchange, SESSION_COOKIE));
    struct token cookie = session_start(exchange->db, name, exchange->now_s + lifetime_s);
    if (session_find(exchange->db, cookie.text, exchange->now_s, &exchange->staff))
        exchange_set_cookie(exchange, SESSION_COOKIE, cookie.text, lifetime_s);
}

const char *sign_in_check(struct exchange *exchange, const char *name, const char *code,
                          const char *wrong)
{
    /* Loopback is a proxy that names no client. Locking its address would lock everyone out. */
    const char *address = address_is_loopback(exchange->address) ? NULL : exchange->address;
    enum password_result result =
        account_check_password(exchange->db, name, json_get_text(exchange->form, "password"), code,
                               address, exchange->now_s);
    if (result == PASSWORD_RIGHT)
        return NULL;
    bool is_locked = result == PASSWORD_LOCKED;
    struct audit_entry entry =
        exchange_entry(exchange, is_locked ? "was_locked_out" : "gave_wrong_password", 0, "");
    entry.who = account_exists(exchange->db, name) ? name : ""; /* else it may be a password */
    audit_add_limited(exchange->db, &entry, is_locked);
    exchange->status = is_locked ? HTTP_TOO_MANY : HTTP_FORBIDDEN;
    return is_locked ? LOCKED : wrong;
}

void sign_in_submit(struct exchange *exchange)
{
    const char *name = json_get_text(exchange->form, "name");
    const char *next = json_get_text(exchange->form, "next");
    if (!token_matches(exchange_cookie(exchange, FORM_COOKIE),
                       json_get_text(exchange->form, "csrf"))) {
        exchange->status = HTTP_FORBIDDEN;
        print_sign_in(exchange, next, "The form had expired, or cookies are off. Try again.");
        return;
    }
    const char *problem =
        sign_in_check(exchange, name, json_get_text(exchange->form, "code"),
                      "The name or the password is wrong, or the code is. A code works only once.");
    if (problem) {
        print_sign_in(exchange, next, problem);
        return;
    }
    start_session(exchange, name);
    log_own(exchange, "signed_in");
    exchange_redirect(exchange, own_path(next));
}

const char *sign_in_home(const struct exchange *exchange)
{
    return exchange->staff.role == STAFF_NURSE ? "/patients" : "/equipment";
}

void sign_in_go_home(struct exchange *exchange)
{
    exchange_redirect(exchange, sign_in_home(exchange));
}

void sign_out_submit(struct exchange *exchange)
{
    session_end(exchange->db, exchange_cookie(exchange, SESSION_COOKIE));
    log_own(exchange, "signed_out");
    exchange_set_cookie(exchange, SESSION_COOKIE, "", 0);
    exchange_redirect(exchange, "/login");
}

static void print_password_form(struct exchange *exchange, const char *problem)
{
    frame_begin(exchange, "Change your password", NULL);
    html(exchange->out, "<section class='card narrow'><h1>Change your password</h1>\n");
    frame_problem(exchange, problem);
    frame_begin_form(exchange, "/password");
    html(exchange->out,
         "<label>Present password<input name='password' type='password' "
         "autocomplete='current-password' required></label>\n"
         "<label>New password, of %d characters or more<input name='new' type='password' "
         "autocomplete='new-password' minlength='%d' required></label>\n"
         "<label>New password again<input name='again' type='password' "
         "autocomplete='new-password' required></label>\n"
         "<button class='primary'>Change it</button></form>"
         "<p class='pale'>This signs you out on every other device.</p>"
         "<p><a id='second-factor' href='/second-factor'>Second factor</a></p></section>\n",
         PASSWORD_MIN_CHARACTERS, PASSWORD_MIN_CHARACTERS);
    frame_end(exchange);
}

void password_page(struct exchange *exchange)
{
    print_password_form(exchange, NULL);
}

void password_submit(struct exchange *exchange)
{
    struct staff staff = exchange->staff;
    const char *password = json_get_text(exchange->form, "new");
    const char *problem =
        sign_in_check(exchange, staff.name, NULL, "The present password is wrong.");
    struct error error;
    if (problem) {
        print_password_form(exchange, problem);
    } else if (strcmp(password, json_get_text(exchange->form, "again")) != 0) {
        exchange->status = HTTP_UNPROCESSABLE;
        print_password_form(exchange, "The two new passwords differ.");
    } else if (!account_set_password(exchange->db, staff.name, password, &error)) {
        exchange->status = HTTP_UNPROCESSABLE;
        error_prefix(&error, "Not changed");
        print_password_form(exchange, error.text);
    } else {
        start_session(exchange, staff.name);
        log_own(exchange, "changed_password");
        exchange_redirect(exchange, "/password/changed");
    }
}

void password_changed_page(struct exchange *exchange)
{
    frame_error(exchange, HTTP_OK, "Your password was changed",
                "Use the new one from now on. Your other devices have been signed out.");
}

void session_page(struct exchange *exchange)
{
    bool was_taken = repeats_was_taken(exchange->db, json_get_text(exchange->query, "form"));
    exchange->status = was_taken ? HTTP_OK : HTTP_NO_CONTENT;
}
