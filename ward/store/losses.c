#include "ward/store/losses.h"

#include <string.h>

#include "base/civil.h"

enum {
    MAX_UNKNOWN_GATEWAYS = 50,
    MAX_VISITED = 200,
    /* A gateway that is refused tries again four times an hour, and so keeps its place. */
    UNKNOWN_KEEPS_PLACE_S = HOUR_S,
    REWRITE_S = 10 * MINUTE_S, /* an uncertain one is written no more often */
    UNCERTAIN_SHOWN_S = DAY_S,
    KEEP_S = 7 * DAY_S,
    KEEP_SIGNATURE_S = 10 * MINUTE_S, /* twice as long as one is valid */
};

const struct loss_words loss_words[LOSS_CAUSES] = {
    [LOSS_CLOCK] =
        {"clock", true, "Gateway's clock is wrong",
         "Its clock and the ward's disagree, so its reports may be late or missing.",
         "Run timedatectl on it. If many gateways have this, check this server's clock."},
    [LOSS_UNREADABLE] = {"unreadable", true, "A message was refused",
                         "The ward could not read its last message, which may have been an alert.",
                         "breathctl outbox on the gateway shows the message."},
    [LOSS_NOT_STORED] = {"not_stored", true, "A message could not be stored",
                         "The ward failed to store its last message, which may have been an alert.",
                         "The gateway sends it again. See journalctl -u breathd-ward."},
    [LOSS_RESTORED] = {"restored", true, "Not known since the restore",
                       "The ward was restored from a backup, so an alert may be missing. The "
                       "gateway's next summary will tell.",
                       ""},
    [LOSS_OLD_SIGNATURE] = {"old_signature", false, "Signed at an old time", NULL,
                            "If that is the gateway, its clock is behind. Run timedatectl on it."},
    [LOSS_WRONG_SECRET] = {"wrong_secret", false, "Signed with a wrong secret", NULL,
                           "If that is the gateway, revoke it and let it join again."},
    [LOSS_REVOKED] = {"revoked", false, "Revoked, and still sending", NULL,
                      "If it serves a patient, let it join again."},
    [LOSS_UNKNOWN_GATEWAY] = {"unknown_gateway", false, "Not enrolled", NULL,
                              "If it is yours, check its id, or let it join. Until then its "
                              "patient is on no list."},
};

enum loss_cause loss_cause_of(const char *key)
{
    enum loss_cause cause = 0;
    while (cause < LOSS_CAUSES && strcmp(loss_words[cause].key, key) != 0)
        cause++;
    return cause;
}

static bool has_room(struct store *db, const struct loss *loss)
{
    if (loss->cause != LOSS_UNKNOWN_GATEWAY ||
        SQL_NUMBER(db, "SELECT 1 FROM losses WHERE gateway = ?1 AND cause = 'unknown_gateway'",
                   TEXT(loss->gateway)) ||
        losses_count(db, LOSS_UNKNOWN_GATEWAY, 0) < MAX_UNKNOWN_GATEWAYS)
        return true;
    return SQL_RUN(db,
                   "DELETE FROM losses WHERE cause = 'unknown_gateway' AND is_open AND last_s < ?1",
                   WHOLE(loss->last_s - UNKNOWN_KEEPS_PLACE_S));
}

void losses_note(struct store *db, const struct loss *loss)
{
    if (has_room(db, loss))
        SQL_RUN(db,
                "INSERT INTO losses (gateway, cause, is_certain, is_open, first_s, last_s, detail, "
                "address, sequence) VALUES (?1, ?2, ?3, 1, ?4, ?4, ?5, ?6, ?8) "
                "ON CONFLICT DO UPDATE SET sequence = max(?8, iif(is_open, sequence, 0)), "
                "first_s = iif(is_open, first_s, ?4), last_s = ?4, is_open = 1, detail = ?5, "
                "address = ?6 WHERE is_certain OR NOT is_open OR abs(?4 - last_s) >= ?7",
                TEXT(loss->gateway), TEXT(loss_words[loss->cause].key),
                WHOLE(loss_words[loss->cause].is_certain), WHOLE(loss->last_s), TEXT(loss->detail),
                TEXT(loss->address), WHOLE(REWRITE_S), WHOLE(loss->sequence));
}

#define END_LOSSES "UPDATE losses SET is_open = 0 WHERE gateway = ?1 AND is_open AND "

void losses_end_refusals(struct store *db, const char *gateway, int64_t sequence)
{
    SQL_RUN(db, END_LOSSES "cause NOT IN ('clock', 'restored') AND sequence <= ?2", TEXT(gateway),
            WHOLE(sequence));
}

void losses_end_by_summary(struct store *db, const char *gateway, int64_t made_s)
{
    SQL_RUN(db, END_LOSSES "cause <> 'clock' AND last_s <= ?2", TEXT(gateway), WHOLE(made_s));
}

void losses_end(struct store *db, const char *gateway, enum loss_cause cause)
{
    SQL_RUN(db, END_LOSSES "cause = ?2", TEXT(gateway), TEXT(loss_words[cause].key));
}

unsigned losses_certain_of(struct store *db, const char *gateway)
{
    SQL_ROWS(rows, db, "SELECT cause FROM losses WHERE gateway = ?1 AND is_open AND is_certain",
             TEXT(gateway));
    unsigned causes = 0;
    while (sql_next_row(&rows))
        causes |= 1U << loss_cause_of(sql_text(&rows));
    return causes;
}

int64_t losses_count(struct store *db, enum loss_cause cause, int64_t since_s)
{
    return SQL_NUMBER(db,
                      "SELECT count(*) FROM losses WHERE is_open AND cause = ?1 AND last_s > ?2",
                      TEXT(loss_words[cause].key), WHOLE(since_s));
}

void losses_visit(struct store *db, int64_t now_s, loss_visitor *visit, void *context)
{
    SQL_ROWS(rows, db,
             "SELECT gateway, cause, detail, address, first_s, last_s FROM losses "
             "WHERE is_open AND cause <> 'restored' AND iif(is_certain, gateway IN "
             "(SELECT id FROM gateways WHERE secret NOT NULL), last_s > ?1) "
             "ORDER BY NOT is_certain, cause = 'unknown_gateway', gateway LIMIT ?2",
             WHOLE(now_s - UNCERTAIN_SHOWN_S), WHOLE(MAX_VISITED));
    while (sql_next_row(&rows)) {
        struct loss loss;
        loss.gateway = sql_text(&rows);
        loss.cause = loss_cause_of(sql_text(&rows));
        loss.detail = sql_text(&rows);
        loss.address = sql_text(&rows);
        loss.first_s = sql_whole(&rows);
        loss.last_s = sql_whole(&rows);
        if (loss.cause < LOSS_CAUSES)
            visit(&loss, context);
    }
}

void losses_expire(struct store *db, int64_t now_s)
{
    SQL_RUN(db, "DELETE FROM losses WHERE last_s < ?1 AND NOT (is_open AND is_certain)",
            WHOLE(now_s - KEEP_S));
}

bool losses_note_signature(struct store *db, const char *signature, int64_t signed_s, int64_t now_s)
{
    bool is_first = SQL_RUN(db, "INSERT OR IGNORE INTO signatures VALUES (?1, ?2)", WHOLE(signed_s),
                            TEXT(signature));
    SQL_RUN(db, "DELETE FROM signatures WHERE signed_s < ?1", WHOLE(now_s - KEEP_SIGNATURE_S));
    return is_first;
}

bool losses_note_signed(struct store *db, const char *gateway, int64_t signed_s, int64_t sequence)
{
    return SQL_RUN(db,
                   "INSERT INTO gateway_marks (gateway, signed_s) VALUES (?1, ?2) "
                   "ON CONFLICT DO UPDATE SET signed_s = max(signed_s, ?2) "
                   "WHERE ?2 > signed_s OR ?3 > sequence",
                   TEXT(gateway), WHOLE(signed_s), WHOLE(sequence));
}

void losses_note_taken(struct store *db, const char *gateway, int64_t sequence)
{
    SQL_RUN(db, "UPDATE gateway_marks SET sequence = ?2 WHERE gateway = ?1 AND sequence < ?2",
            TEXT(gateway), WHOLE(sequence));
}
