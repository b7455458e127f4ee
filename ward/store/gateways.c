#include "ward/store/gateways.h"

#include "base/civil.h"
#include "uplink/base64.h"
#include "uplink/http/join.h"
#include "ward/token.h"

bool gateway_check_new_id(struct store *db, const char *id, struct error *error)
{
    if (!gateway_id_is_valid(id))
        return FAIL(error,
                    "a gateway's id is up to %zu letters, digits, dots, dashes and underscores, "
                    "and starts with a letter or a digit",
                    sizeof(struct gateway_id) - 1);
    return !SQL_NUMBER(db, "SELECT 1 FROM gateways WHERE id = ?1 AND secret NOT NULL", TEXT(id)) ||
           FAIL(error, "%s is already enrolled; for a new secret, revoke it first", id);
}

bool gateway_enrol_with(struct store *db, const char *id, const char *secret, int64_t now_s)
{
    return SQL_RUN(db,
                   "INSERT INTO gateways (id, secret, enrolled_s) VALUES (?1, ?2, ?3) "
                   "ON CONFLICT DO UPDATE SET secret = ?2, enrolled_s = ?3, has_spoken = 0 "
                   "WHERE secret IS NULL",
                   TEXT(id), TEXT(secret), WHOLE(now_s));
}

bool gateway_enrol(struct store *db, const char *id, int64_t now_s, struct gateway_secret *secret,
                   struct error *error)
{
    if (!gateway_check_new_id(db, id, error))
        return false;
    unsigned char key[TOKEN_BYTES];
    token_random_bytes(key);
    AUTO(free) char *encoded = base64_encode(key, sizeof key);
    snprintf(secret->text, sizeof secret->text, "whsec_%s", encoded);
    return gateway_enrol_with(db, id, secret->text, now_s);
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

bool gateway_has_patient(struct store *db, const char *id)
{
    return SQL_NUMBER(db, "SELECT 1 FROM live_stretches WHERE gateway = ?1", TEXT(id));
}

void gateway_note_heard(struct store *db, const char *id, int64_t now_s)
{
    SQL_RUN(db, "UPDATE gateways SET heard_s = ?2, has_spoken = 1 WHERE id = ?1", TEXT(id),
            WHOLE(now_s));
}

void gateways_visit_unused(struct store *db, gateway_visitor *visit, void *context)
{
    SQL_ROWS(
        rows, db,
        "SELECT id FROM gateways WHERE stretch IS NULL AND secret NOT NULL AND awaited_by IS NULL");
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
