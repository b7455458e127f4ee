#include "ward/notify/queue.h"

#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "model/notice.h"
#include "ward/store/pauses.h"
#include "ward/urgency.h"

enum {
    /* Of concerns, and of overdue gateways, in one notification. The rest go in the next. */
    MAX_ITEMS = 100,
    FIRST_RETRY_S = 2,
    LONGEST_RETRY_S = 5 * MINUTE_S,
    CATCHING_UP_S = MINUTE_S, /* a gateway heard this lately may be sending its backlog */
};

static const char *const CHANNEL_NAMES[NOTIFY_CHANNELS] = {"webhook", "mail_nurses",
                                                           "mail_technicians"};

const char *notify_destination(const struct ward_settings *settings, enum notify_channel channel)
{
    const char *const destinations[] = {settings->webhook_url, settings->mail_nurses,
                                        settings->mail_technicians};
    return destinations[channel];
}

/* Lists of items, one for each kind of reader. */
struct news {
    const char *url;
    json_t *for_nurses, *for_technicians;
};

static void add_item(struct news *news, const char *kind, const char *title, int64_t patient,
                     bool is_test_data, bool is_technical)
{
    char text[128];
    snprintf(text, sizeof text, "%s%s", title, is_test_data ? " (simulated data)" : "");
    json_t *item = json_pack("{ss ss sb}", "kind", kind, "title", text, "test_data", is_test_data);
    if (is_technical) {
        json_t *copy = json_copy(item);
        json_put(copy, "link", json_sprintf("%s/equipment", news->url));
        json_array_append_new(news->for_technicians, copy);
    }
    json_put(item, "link", json_sprintf("%s/patients/%lld", news->url, (long long)patient));
    json_array_append_new(news->for_nurses, item);
}

struct item_words {
    const char *kind, *title;
};

/* From the ward's own catalogue, or else by group, so that no gateway can write in a mail. */
static struct item_words words_of(const char *key, enum list_group group, bool is_one_message)
{
    enum notice_kind kind = notice_kind_of(key);
    if (kind < NOTICE_KINDS)
        return (struct item_words){notice_types[kind].message_type, notice_types[kind].title};
    if (strcmp(key, PAUSE_NOT_BACK_KIND) == 0)
        return (struct item_words){PAUSE_NOT_BACK_KIND, PAUSE_NOT_BACK_TITLE};
    if (group == GROUP_EQUIPMENT)
        return is_one_message ? (struct item_words){"technical_message", "Technical message"}
                              : (struct item_words){"technical_alert", "Equipment fault"};
    return (struct item_words){"clinical_message", group == GROUP_OTHER ? "Clinical message"
                                                                        : list_groups[group].title};
}

#define ITEM_COLUMNS "person, stretch, id, list_group, ends_when_acknowledged, kind, is_alert, "

static void find_concerns(struct store *db, struct news *news)
{
    SQL_ROWS(rows, db,
             "SELECT c.person, stretch, c.id, list_group, kind, ends_when_acknowledged, how, "
             "is_test_data FROM (SELECT " ITEM_COLUMNS "CASE WHEN is_vanished THEN "
             "', no longer reported' WHEN level > 1 THEN ', getting worse' ELSE '' END AS how "
             "FROM open_concerns WHERE level > notified_level AND NOT is_silenced UNION ALL "
             "SELECT " ITEM_COLUMNS "', since ended' FROM missed_alerts "
             "WHERE level > notified_level) c CROSS JOIN stretches s ON s.id = stretch "
             "ORDER BY NOT is_alert, list_group, c.person LIMIT ?1",
             WHOLE(MAX_ITEMS));
    while (sql_next_row(&rows)) {
        int64_t patient = sql_whole(&rows), stretch = sql_whole(&rows);
        SQL_RUN(db, "UPDATE concerns SET notified_level = level WHERE stretch = ?1 AND id = ?2",
                WHOLE(stretch), TEXT(sql_text(&rows)));
        enum list_group group = list_group_of(sql_text(&rows));
        const char *key = sql_text(&rows);
        struct item_words words = words_of(key, group, sql_whole(&rows));
        char title[96];
        snprintf(title, sizeof title, "%s%s", words.title, sql_text(&rows));
        add_item(news, words.kind, title, patient, sql_whole(&rows), group == GROUP_EQUIPMENT);
    }
}

/* Once for each silence: only a summary that is due after the last notification counts anew. */
static void find_overdue(struct store *db, struct news *news, int64_t heard_by_s, int64_t now_s)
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

static json_t *notification_of(json_t *items, int64_t now_s)
{
    char subject[160], text[MAX_ITEMS * 2 * (WARD_SETTING_SIZE + 128)] = "";
    snprintf(subject, sizeof subject, "breathd ward: %s",
             json_get_text(json_array_get(items, 0), "title"));
    if (json_array_size(items) > 1)
        text_append(subject, sizeof subject, ", and %zu more", json_array_size(items) - 1);
    for (size_t i = 0; i < json_array_size(items); i++)
        text_append(text, sizeof text, "%s: %s\n", json_get_text(json_array_get(items, i), "title"),
                    json_get_text(json_array_get(items, i), "link"));
    return json_pack("{ss% ss ss ss sO}", "id", token_random().text, (size_t)32, "timestamp",
                     civil_time_text(now_s).text, "subject", subject, "text", text, "items", items);
}

void notify_queue_news(struct store *db, const struct ward_settings *settings, int64_t started_s,
                       int64_t now_s)
{
    json_auto_t *for_nurses = json_array();
    json_auto_t *for_technicians = json_array();
    struct news news = {settings->url, for_nurses, for_technicians};
    find_concerns(db, &news);
    int64_t grace_s = (int64_t)settings->start_grace_min * MINUTE_S;
    if (now_s >= started_s + grace_s)
        find_overdue(db, &news, now_s - (grace_s > 0 ? CATCHING_UP_S : 0), now_s);

    for (int channel = 0; channel < NOTIFY_CHANNELS; channel++) {
        json_t *items = channel == CHANNEL_MAIL_TECHNICIANS ? for_technicians : for_nurses;
        if (!*notify_destination(settings, channel)) {
            SQL_RUN(db, "DELETE FROM notifications WHERE channel = ?1",
                    TEXT(CHANNEL_NAMES[channel]));
        } else if (json_array_size(items) > 0) {
            json_auto_t *notification = notification_of(items, now_s);
            AUTO(free) char *body = json_dumps(notification, JSON_COMPACT);
            SQL_RUN(db, "INSERT INTO notifications (channel, time_s, body) VALUES (?1, ?2, ?3)",
                    TEXT(CHANNEL_NAMES[channel]), WHOLE(now_s), TEXT(body));
        }
    }
}

#define OLDEST "serial = (SELECT min(serial) FROM notifications WHERE channel = ?1)"

json_t *notify_next(struct store *db, enum notify_channel channel, int64_t now_s)
{
    SQL_ROWS(rows, db, "SELECT body FROM notifications WHERE " OLDEST " AND retry_s <= ?2",
             TEXT(CHANNEL_NAMES[channel]), WHOLE(now_s));
    return sql_next_row(&rows) ? json_loads(sql_text(&rows), 0, NULL) : NULL;
}

void notify_note_attempt(struct store *db, enum notify_channel channel, bool is_sent, int64_t now_s)
{
    if (is_sent)
        SQL_RUN(db, "DELETE FROM notifications WHERE " OLDEST, TEXT(CHANNEL_NAMES[channel]));
    else
        SQL_RUN(db,
                "UPDATE notifications SET failures = failures + 1, "
                "retry_s = ?2 + min(?3 << min(failures, 16), ?4) WHERE " OLDEST,
                TEXT(CHANNEL_NAMES[channel]), WHOLE(now_s), WHOLE(FIRST_RETRY_S),
                WHOLE(LONGEST_RETRY_S));
}

int64_t notify_failing_since_s(struct store *db)
{
    return SQL_NUMBER(db, "SELECT min(time_s) FROM notifications WHERE failures > 0");
}
