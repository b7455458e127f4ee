#include "ward/notify/reminders.h"

#include "base/civil.h"
#include "ward/notify/backlog.h"

enum {
    MAX_REMINDERS = 100 /* in one notification; the rest go in the next */
};

/* What the next telling is, by how many there have been. */
enum telling {
    TELLING_FIRST,
    TELLING_REMINDER,
    TELLING_ESCALATION,
};

static const char WAITING_SQL[] =
    "SELECT id, person, tellings, is_unreached, has_unseen, is_test_data, "
    "urgent_unseen OR (urgent AND (is_untaken OR is_unreached)) AS is_urgent FROM ("
    "SELECT c.id, ifnull(joined_to, p.id) AS person, tellings, is_unreached, due_s, "
    "owner IS NULL OR handed_s >= due_s AS is_untaken, "
    "total(a.is_urgent) AS urgent, total(a.is_urgent AND a.seen_s IS NULL) AS urgent_unseen, "
    "count(a.case_id) > count(a.seen_s) AS has_unseen, "
    "(SELECT is_test_data FROM stretches WHERE id = p.stretch) AS is_test_data "
    "FROM cases c INDEXED BY cases_open CROSS JOIN people p ON p.id = c.person "
    "LEFT JOIN case_alerts a ON a.case_id = c.id "
    "WHERE c.closed_s IS NULL AND due_s <= ?1 AND (tellings = 0 "
    "OR abs(?1 - told_s) >= iif(tellings > 2, ?5, ?2) "
    "OR (tellings > 2 AND was_told_in_part AND ?3)) GROUP BY due_s, c.id) "
    "WHERE is_urgent OR (?4 AND (is_untaken OR has_unseen)) "
    "ORDER BY is_urgent DESC, due_s LIMIT ?6";

/* Whoever has not yet been sent the first news needs no reminder of it. */
static unsigned without_stalled(struct store *db, const struct ward_settings *settings,
                                unsigned audience)
{
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++)
        if (backlog_is_stalled(db, settings, channel))
            audience &= ~TO(channel);
    return audience;
}

static void tell(struct bulletin *news, unsigned reachable, struct sql_rows *row)
{
    struct bulletin_item item = {.patient = sql_whole(row)};
    int64_t tellings = sql_whole(row);
    bool is_unreached = sql_whole(row);
    bool has_unseen = sql_whole(row);
    item.is_test_data = sql_whole(row);
    bool is_urgent = sql_whole(row);
    if (tellings == TELLING_FIRST && has_unseen)
        return; /* the alert has a notification of its own */

    bool is_escalation = tellings >= TELLING_ESCALATION;
    char title[96];
    snprintf(title, sizeof title, "%s: %s %s", is_escalation ? "Escalation" : "Reminder",
             is_urgent ? "an alert" : "a case",
             is_unreached && !has_unseen ? "whose patient has not been reached"
                                         : "that nobody has taken");
    item.kind = is_escalation ? "escalation" : "reminder";
    item.title = title;
    bulletin_add(news, is_escalation ? reachable : reachable & TO_NURSES, item);
}

void reminders_find(struct store *db, struct bulletin *news, int64_t now_s)
{
    const struct ward_settings *settings = news->settings;
    if (settings->remind_after_min == 0)
        return;
    unsigned reachable = without_stalled(db, settings, TO_NURSES | TO(CHANNEL_MAIL_ESCALATION));
    /* Escalations that their address missed are told again, together, when it takes mail. */
    bool can_escalate = reachable & TO(CHANNEL_MAIL_ESCALATION);
    SQL_ROWS(rows, db, WAITING_SQL, WHOLE(now_s),
             WHOLE((int64_t)settings->remind_after_min * MINUTE_S), WHOLE(can_escalate),
             WHOLE(service_hours_include(&settings->service_week, now_s)), WHOLE(DAY_S),
             WHOLE(MAX_REMINDERS));
    while (sql_next_row(&rows)) {
        SQL_RUN(db,
                "UPDATE cases SET tellings = tellings + 1, told_s = ?2, was_told_in_part = NOT ?3 "
                "WHERE id = ?1",
                WHOLE(sql_whole(&rows)), WHOLE(now_s), WHOLE(can_escalate));
        tell(news, reachable, &rows);
    }
}
