#include "ward/notify/queue.h"

#include <string.h>

#include "base/civil.h"
#include "model/notice.h"
#include "ward/notify/reminders.h"
#include "ward/notify/ward_news.h"
#include "ward/store/pauses.h"
#include "ward/urgency.h"

enum {
    /* Of concerns, and of overdue gateways, in one notification. The rest go in the next. */
    MAX_ITEMS = 100,
    CATCHING_UP_S = MINUTE_S, /* a gateway heard this lately may be sending its backlog */
};

/* Technicians cannot open a patient's page, so their link is to the equipment. */
static void add_item(struct bulletin *news, const char *kind, const char *title, int64_t patient,
                     bool is_test_data, bool is_technical)
{
    bulletin_add(news, TO_NURSES, (struct bulletin_item){kind, title, patient, NULL, is_test_data});
    if (is_technical)
        bulletin_add(news, TO_TECHNICIANS,
                     (struct bulletin_item){kind, title, 0, "/equipment", is_test_data});
}

struct item_words {
    const char *kind, *title;
};

/* From the ward's own catalogue, or else by group, so that no gateway can write in a mail. */
static struct item_words words_of(const char *key, const char *title, enum list_group group,
                                  bool is_one_message)
{
    enum notice_kind kind = notice_kind_of(key);
    if (kind < NOTICE_KINDS) {
        const struct notice_type *type = &notice_types[kind];
        bool is_other = type->other_title && strcmp(title, type->other_title) == 0;
        return (struct item_words){type->message_type, is_other ? type->other_title : type->title};
    }
    if (strcmp(key, PAUSE_NOT_BACK_KIND) == 0)
        return (struct item_words){PAUSE_NOT_BACK_KIND, PAUSE_NOT_BACK_TITLE};
    if (group == GROUP_EQUIPMENT)
        return is_one_message ? (struct item_words){"technical_message", "Technical message"}
                              : (struct item_words){"technical_alert", "Equipment fault"};
    return (struct item_words){"clinical_message", group == GROUP_OTHER ? "Clinical message"
                                                                        : list_groups[group].title};
}

#define ITEM_COLUMNS \
    "person, stretch, id, list_group, ends_when_acknowledged, kind, title, is_alert, "

static void find_concerns(struct store *db, struct bulletin *news, bool is_in_hours)
{
    SQL_ROWS(rows, db,
             "SELECT c.person, stretch, c.id, list_group, kind, c.title, ends_when_acknowledged, "
             "how, is_test_data FROM (SELECT " ITEM_COLUMNS "CASE WHEN is_vanished THEN "
             "', no longer reported' WHEN level > 1 THEN ', getting worse' ELSE '' END AS how "
             "FROM open_concerns WHERE level > notified_level AND NOT is_silenced "
             "AND (?2 OR is_urgent) UNION ALL "
             "SELECT " ITEM_COLUMNS "', since ended' FROM missed_alerts "
             "WHERE level > notified_level AND (?2 OR is_urgent)) c "
             "CROSS JOIN stretches s ON s.id = stretch "
             "ORDER BY NOT is_alert, list_group, c.person LIMIT ?1",
             WHOLE(MAX_ITEMS), WHOLE(is_in_hours));
    while (sql_next_row(&rows)) {
        int64_t patient = sql_whole(&rows), stretch = sql_whole(&rows);
        SQL_RUN(db, "UPDATE concerns SET notified_level = level WHERE stretch = ?1 AND id = ?2",
                WHOLE(stretch), TEXT(sql_text(&rows)));
        enum list_group group = list_group_of(sql_text(&rows));
        const char *key = sql_text(&rows);
        const char *sent_title = sql_text(&rows);
        struct item_words words = words_of(key, sent_title, group, sql_whole(&rows));
        char title[96];
        snprintf(title, sizeof title, "%s%s", words.title, sql_text(&rows));
        add_item(news, words.kind, title, patient, sql_whole(&rows), group == GROUP_EQUIPMENT);
    }
}

/* Once for each silence: only a summary that is due after the last notification counts anew. */
static void find_overdue(struct store *db, struct bulletin *news, int64_t heard_by_s, int64_t now_s)
{
    SQL_ROWS(
        rows, db,
        "SELECT p.id, s.id, is_test_data, "
        "g.stretch IS s.id AND secret NOT NULL AND ended_s IS NULL AS is_monitored "
        "FROM stretches s INDEXED BY stretches_to_watch CROSS JOIN people p ON p.stretch = s.id "
        "CROSS JOIN gateways g ON g.id = s.gateway WHERE due_s < ?1 AND due_s > overdue_notified_s "
        "AND iif(is_monitored, heard_s <= ?2, discharged_s IS NULL) "
        "AND NOT EXISTS (SELECT 1 FROM pauses WHERE person = p.id AND state = 'on') "
        "ORDER BY p.id LIMIT ?3",
        WHOLE(now_s), WHOLE(heard_by_s), WHOLE(MAX_ITEMS));
    while (sql_next_row(&rows)) {
        int64_t patient = sql_whole(&rows);
        SQL_RUN(db, "UPDATE stretches SET overdue_notified_s = ?2 WHERE id = ?1",
                WHOLE(sql_whole(&rows)), WHOLE(now_s));
        bool is_test_data = sql_whole(&rows);
        if (sql_whole(&rows))
            add_item(news, "overdue", "Gateway overdue", patient, is_test_data, true);
        else
            add_item(news, "not_monitored", "No longer monitored", patient, is_test_data, false);
    }
}

/* Once for each attachment, and not while an earlier gateway still reports. */
static void find_not_started(struct store *db, struct bulletin *news, int64_t now_s)
{
    SQL_ROWS(rows, db,
             "UPDATE gateways SET is_wait_told = 1 WHERE id IN (SELECT id FROM gateways w "
             "WHERE awaited_by NOT NULL AND NOT is_wait_told AND awaited_s < ?1 - ?2 "
             "AND NOT EXISTS (SELECT 1 FROM live_stretches WHERE person = w.awaited_by "
             "AND due_s >= ?1) AND NOT EXISTS (SELECT 1 FROM pauses WHERE person = w.awaited_by "
             "AND state = 'on') LIMIT ?3) RETURNING awaited_by",
             WHOLE(now_s), WHOLE(FIRST_MESSAGE_WITHIN_S), WHOLE(MAX_ITEMS));
    while (sql_next_row(&rows))
        add_item(news, "overdue", NOT_STARTED_TITLE, sql_whole(&rows), false, true);
}

void notify_queue_news(struct store *db, const struct ward_settings *settings, int64_t started_s,
                       int64_t now_s)
{
    CLEANUP(bulletin_finish) struct bulletin news = {settings};
    bool is_in_hours = service_hours_include(&settings->service_week, now_s);
    find_concerns(db, &news, is_in_hours);
    reminders_find(db, &news, now_s);
    int64_t grace_s = (int64_t)settings->start_grace_min * MINUTE_S;
    if (is_in_hours && now_s >= started_s + grace_s) {
        find_overdue(db, &news, now_s - (grace_s > 0 ? CATCHING_UP_S : 0), now_s);
        find_not_started(db, &news, now_s);
    }
    ward_news_find(db, &news, now_s);
    bulletin_queue(&news, db, now_s);
}
