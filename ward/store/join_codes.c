#include "ward/store/join_codes.h"

#include "base/civil.h"
#include "ward/store/gateways.h"
#include "ward/token.h"

static void choose_id(struct store *db, char *id, size_t size)
{
    int64_t last =
        SQL_NUMBER(db, "SELECT max(CAST(substr(id, 4) AS INTEGER)) FROM (SELECT id FROM gateways "
                       "UNION SELECT gateway FROM join_codes) "
                       "WHERE id GLOB 'gw-[0-9]*' AND length(id) < 16");
    snprintf(id, size, "gw-%04lld", (long long)last + 1);
}

bool join_codes_withdraw(struct store *db, const char *gateway)
{
    return SQL_RUN(db, "DELETE FROM join_codes WHERE gateway = ?1 AND NOT is_used", TEXT(gateway));
}

bool join_codes_add(struct store *db, const char *gateway, int64_t now_s, struct join_offer *offer,
                    struct error *error)
{
    SQL_RUN(db, "DELETE FROM join_codes WHERE expires_s <= ?1", WHOLE(now_s));
    if (*gateway && !gateway_check_new_id(db, gateway, error))
        return false;
    if (*gateway)
        text_copy(offer->gateway, sizeof offer->gateway, gateway);
    else
        choose_id(db, offer->gateway, sizeof offer->gateway);
    unsigned char bytes[TOKEN_BYTES];
    token_random_bytes(bytes);
    offer->code = join_code_from_bytes(bytes);
    offer->expires_s = now_s + (int64_t)JOIN_CODE_DAYS * DAY_S;
    join_codes_withdraw(db, offer->gateway);
    SQL_RUN(db, "INSERT INTO join_codes (digest, gateway, expires_s) VALUES (?1, ?2, ?3)",
            TEXT(token_digest(offer->code.text).text), TEXT(offer->gateway),
            WHOLE(offer->expires_s));
    return true;
}

bool join_codes_redeem(struct store *db, const struct join_code *code, const char *secret,
                       int64_t now_s, char *gateway, size_t size)
{
    struct token digest = token_digest(code->text);
    SQL_ROWS(rows, db,
             "SELECT gateway, is_used, secret FROM join_codes LEFT JOIN gateways ON id = gateway "
             "WHERE digest = ?1 AND expires_s > ?2",
             TEXT(digest.text), WHOLE(now_s));
    if (!sql_next_row(&rows))
        return false;
    text_copy(gateway, size, sql_text(&rows));
    if (sql_whole(&rows))
        return token_matches(sql_text(&rows), secret);
    SQL_RUN(db, "UPDATE join_codes SET is_used = 1 WHERE digest = ?1", TEXT(digest.text));
    return gateway_enrol_with(db, gateway, secret, now_s);
}
