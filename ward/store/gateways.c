#include "ward/store/gateways.h"

#include <string.h>

#include "base/civil.h"
#include "uplink/base64.h"
#include "ward/token.h"

enum {
    MAX_ID_BYTES = 64
};

/* An id goes into a URL, a config file and a shell command as it is. */
bool gateway_is_valid_id(const char *id)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
    size_t size = strspn(id, allowed);
    return size > 0 && size <= MAX_ID_BYTES && !id[size] && !strchr("._-", id[0]);
}

bool gateway_enrol(struct store *db, const char *id, int64_t now_s, struct gateway_secret *secret,
                   struct error *error)
{
    if (!gateway_is_valid_id(id))
        return FAIL(error,
                    "a gateway's id is up to %d letters, digits, dots, dashes and underscores, "
                    "and starts with a letter or a digit",
                    MAX_ID_BYTES);
    unsigned char key[TOKEN_BYTES];
    token_random_bytes(key);
    AUTO(free) char *encoded = base64_encode(key, sizeof key);
    snprintf(secret->text, sizeof secret->text, "whsec_%s", encoded);
    return SQL_RUN(db,
                   "INSERT INTO gateways (id, secret, enrolled_s) VALUES (?1, ?2, ?3) "
                   "ON CONFLICT DO UPDATE SET secret = ?2, enrolled_s = ?3, has_spoken = 0 "
                   "WHERE secret IS NULL",
                   TEXT(id), TEXT(secret->text), WHOLE(now_s)) ||
           FAIL(error, "%s is already enrolled; for a new secret, revoke it first", id);
}

bool gateway_revoke(struct store *db, const char *id, struct error *error)
{
    /* What it last said of its patient must not hold again once it has a new secret. */
    SQL_RUN(db,
            "UPDATE latest SET status_until_s = 0 "
            "WHERE stretch = (SELECT stretch FROM gateways WHERE id = ?1)",
            TEXT(id));
    return SQL_RUN(db, "UPDATE gateways SET secret = NULL WHERE id = ?1", TEXT(id)) ||
           FAIL(error, "%s is not enrolled; see breathd-ward gateways", id);
}

bool gateway_key(struct store *db, const char *id, struct signing_key *key)
{
    SQL_ROWS(rows, db, "SELECT secret FROM gateways WHERE id = ?1 AND secret NOT NULL", TEXT(id));
    return sql_next_row(&rows) && signing_key_parse(sql_text(&rows), key);
}

bool gateway_exists(struct store *db, const char *id)
{
    return SQL_NUMBER(db, "SELECT 1 FROM gateways WHERE id = ?1", TEXT(id));
}

void gateway_note_heard(struct store *db, const char *id, int64_t now_s)
{
    SQL_RUN(db, "UPDATE gateways SET heard_s = ?2, has_spoken = 1 WHERE id = ?1", TEXT(id),
            WHOLE(now_s));
}

void gateways_visit_unused(struct store *db, gateway_visitor *visit, void *context)
{
    SQL_ROWS(rows, db, "SELECT id FROM gateways WHERE stretch IS NULL AND secret NOT NULL");
    while (sql_next_row(&rows))
        visit(sql_text(&rows), context);
}

void gateways_print_csv(struct store *db, FILE *out)
{
    SQL_ROWS(rows, db,
             "SELECT id, iif(secret IS NULL, 'revoked', 'enrolled'), "
             "heard_s FROM gateways ORDER BY id");
    fputs("gateway,state,last_heard\n", out);
    while (sql_next_row(&rows)) {
        fprintf(out, "%s,", sql_text(&rows));
        fprintf(out, "%s,", sql_text(&rows));
        int64_t heard_s = sql_whole(&rows);
        fprintf(out, "%s\n", heard_s ? civil_time_text(heard_s).text : "");
    }
}
