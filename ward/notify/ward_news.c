#include "ward/notify/ward_news.h"

#include "base/civil.h"
#include "ward/store/losses.h"

enum {
    MAX_ITEMS = 100, /* the rest go in the next notification */
    /* So a clock that is just at the limit, or a backup that keeps failing, is told once a day. */
    AGAIN_S = DAY_S,
    STRANGERS_AGAIN_S = 6 * HOUR_S,
};

#define IS_UNTOLD "is_open AND notified_s < losses.first_s AND abs(?1 - notified_s) >= ?2"

static void find_certain_losses(struct store *db, struct bulletin *bulletin, int64_t now_s)
{
    SQL_ROWS(
        rows, db,
        "SELECT losses.gateway, cause, person, is_test_data FROM losses INDEXED BY losses_open "
        "LEFT JOIN live_stretches s ON s.gateway = losses.gateway "
        "WHERE cause IN ('clock', 'unreadable', 'not_stored') AND " IS_UNTOLD " LIMIT ?3",
        WHOLE(now_s), WHOLE(AGAIN_S), WHOLE(MAX_ITEMS));
    while (sql_next_row(&rows)) {
        const char *gateway = sql_text(&rows), *cause = sql_text(&rows);
        struct bulletin_item item = {"message_refused", loss_words[loss_cause_of(cause)].headline,
                                     .path = "/equipment"};
        int64_t patient = sql_whole(&rows);
        item.is_test_data = sql_whole(&rows);
        bulletin_add(bulletin, patient ? TO_TECHNICIANS : bulletin_menders(bulletin), item);
        item.patient = patient;
        bulletin_add(bulletin, patient ? TO_NURSES : 0, item);
        SQL_RUN(db,
                "UPDATE losses SET notified_s = max(?3, first_s) WHERE gateway = ?1 AND cause = ?2",
                TEXT(gateway), TEXT(cause), WHOLE(now_s));
    }
}

/* Anyone can cause these, so they make one item together, a few times a day at most. */
static void find_unsigned_requests(struct store *db, struct bulletin *bulletin, int64_t now_s)
{
    if (!SQL_NUMBER(db, "SELECT abs(?1 - strangers_told_s) >= ?2 FROM service", WHOLE(now_s),
                    WHOLE(STRANGERS_AGAIN_S)) ||
        !SQL_RUN(db,
                 "UPDATE losses SET notified_s = max(?1, first_s) "
                 "WHERE NOT is_certain AND " IS_UNTOLD,
                 WHOLE(now_s), WHOLE(AGAIN_S)))
        return;
    SQL_RUN(db, "UPDATE service SET strangers_told_s = ?1", WHOLE(now_s));
    bulletin_add(
        bulletin, bulletin_menders(bulletin),
        (struct bulletin_item){"message_refused",
                               "Messages refused: an unknown gateway, or a wrong signature",
                               .path = "/equipment"});
}

void ward_news_find(struct store *db, struct bulletin *bulletin, int64_t now_s)
{
    find_certain_losses(db, bulletin, now_s);
    find_unsigned_requests(db, bulletin, now_s);
    if (bulletin->settings->keep_backups > 0 &&
        SQL_RUN(db,
                "UPDATE service SET backup_told_s = ?1 "
                "WHERE backup_failure <> '' AND abs(?1 - backup_told_s) >= ?2",
                WHOLE(now_s), WHOLE(AGAIN_S)))
        bulletin_add(bulletin, bulletin_menders(bulletin),
                     (struct bulletin_item){"backup_failed", "The ward's backup failed",
                                            .path = "/equipment"});
}
