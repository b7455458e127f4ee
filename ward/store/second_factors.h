/* Codes from an authenticator app, which liboath checks. See schema/2/second_factors.sql. */
#pragma once

#include "sql/sql.h"

struct factor_secret {
    char text[33]; /* 160 bits in base32 */
};

bool second_factor_is_set(struct store *db, const char *account);

/* For an account that has none. A session is offered the same secret each time. */
struct factor_secret second_factor_offer(struct store *db, const char *account,
                                         const char *session);

/* Sets the secret that the session was offered, if the code is right for it. */
MUST_CHECK bool second_factor_confirm(struct store *db, const char *account, const char *session,
                                      const char *code, int64_t now_s);

/* True for a right code, which is then used up, and for any if the account has no second factor. */
MUST_CHECK bool second_factor_passes(struct store *db, const char *account, const char *code,
                                     int64_t now_s);

/* Also ends the account's sessions. */
void second_factor_remove(struct store *db, const char *account);
