#include "ward/store/second_factors.h"

#include <liboath/oath.h>
#include <string.h>

#include "ward/token.h"

enum {
    SECRET_BYTES = 20,
    CODE_DIGITS = 6,
    STEPS_EITHER_WAY = 1, /* for a phone's clock, and for slow typing */
};

/* The step of 30 s for which the code is right, or 0. Apps show it with a space in the middle. */
static int64_t step_of(const char *secret, const char *typed, int64_t now_s)
{
    char code[CODE_DIGITS + 2] = "";
    for (size_t size = 0; *typed && size <= CODE_DIGITS; typed++)
        if (*typed != ' ')
            code[size++] = *typed;
    AUTO(free) char *key = NULL;
    size_t size;
    uint64_t step;
    if (strlen(code) != CODE_DIGITS || oath_init() != OATH_OK)
        return 0;
    bool is_right = oath_base32_decode(secret, strlen(secret), &key, &size) == OATH_OK &&
                    oath_totp_validate3(key, size, now_s, OATH_TOTP_DEFAULT_TIME_STEP_SIZE, 0,
                                        STEPS_EITHER_WAY, NULL, &step, code) >= 0;
    oath_done();
    return is_right ? (int64_t)step : 0;
}

/* `session` is NULL for the secret that is set. */
static bool use_code(struct store *db, const char *account, const char *session, const char *code,
                     int64_t now_s)
{
    SQL_ROWS(rows, db, "SELECT secret FROM second_factors WHERE account = ?1 AND offered_to IS ?2",
             TEXT(account), TEXT(session));
    return sql_next_row(&rows) &&
           SQL_RUN(db,
                   "UPDATE second_factors SET used_step = ?2, offered_to = NULL "
                   "WHERE account = ?1 AND used_step < ?2",
                   TEXT(account), WHOLE(step_of(sql_text(&rows), code, now_s)));
}

bool second_factor_is_set(struct store *db, const char *account)
{
    return SQL_NUMBER(db, "SELECT offered_to IS NULL FROM second_factors WHERE account = ?1",
                      TEXT(account));
}

struct factor_secret second_factor_offer(struct store *db, const char *account, const char *session)
{
    unsigned char key[TOKEN_BYTES];
    token_random_bytes(key);
    AUTO(free) char *encoded = NULL;
    if (oath_base32_encode((const char *)key, SECRET_BYTES, &encoded, NULL) != OATH_OK)
        abort(); /* out of memory, as in base/memory.h */
    SQL_RUN(db,
            "INSERT INTO second_factors (account, secret, offered_to) VALUES (?1, ?2, ?3) "
            "ON CONFLICT DO UPDATE SET secret = ?2, offered_to = ?3 WHERE offered_to <> ?3",
            TEXT(account), TEXT(encoded), TEXT(session));
    struct factor_secret secret = {""};
    SQL_ROWS(rows, db, "SELECT secret FROM second_factors WHERE account = ?1 AND offered_to = ?2",
             TEXT(account), TEXT(session));
    if (sql_next_row(&rows))
        SQL_COPY(&rows, secret.text);
    return secret;
}

bool second_factor_confirm(struct store *db, const char *account, const char *session,
                           const char *code, int64_t now_s)
{
    if (!use_code(db, account, session, code, now_s))
        return false;
    SQL_RUN(db, "DELETE FROM sessions WHERE account = ?1 AND csrf <> ?2", TEXT(account),
            TEXT(session));
    return true;
}

bool second_factor_passes(struct store *db, const char *account, const char *code, int64_t now_s)
{
    return !second_factor_is_set(db, account) || use_code(db, account, NULL, code, now_s);
}

void second_factor_remove(struct store *db, const char *account)
{
    SQL_RUN(db, "DELETE FROM second_factors WHERE account = ?1", TEXT(account));
    SQL_RUN(db, "DELETE FROM sessions WHERE account = ?1", TEXT(account));
}
