/* Signing in and out, and changing one's own password. */
#pragma once

#include "ward/web/exchange.h"

#define SESSION_COOKIE "ward_session"

void sign_in_page(struct exchange *exchange);
void sign_in_submit(struct exchange *exchange);

/* The answer to someone who must sign in first. */
void sign_in_demand(struct exchange *exchange);

/* The path of the account's list, and a redirect to it. */
const char *sign_in_home(const struct exchange *exchange);
void sign_in_go_home(struct exchange *exchange);

void sign_out_submit(struct exchange *exchange);

void password_page(struct exchange *exchange);
void password_submit(struct exchange *exchange);

/*
 * Checks the form's password, and the code unless that is NULL. It returns NULL if they are right.
 * Otherwise it sets the status, and returns `wrong` or the words for a lock.
 */
const char *sign_in_check(struct exchange *exchange, const char *name, const char *code,
                          const char *wrong);

/* It needs no session, since a second click can lose the cookie that the first was given. */
void password_changed_page(struct exchange *exchange);

/*
 * Empty. A page that does not refresh asks for it, to learn whether it may still be shown. Its
 * status is 200, and not 204, if the query's "form" is the "once" of a form that was acted on.
 */
void session_page(struct exchange *exchange);
