#include "storage/outbox.h"

#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "storage/news.h"
#include "storage/row.h"

enum {
    QUEUE_AGAIN_S = 31 * DAY_S /* the longest outage planned for; older news would only confuse */
};

const char *const outbox_state_names[] = {"waiting",    "rejected", "delivered",
                                          "superseded", "dropped",  NULL};

/* clang-format off */
#define ROW struct outbox_entry
static const struct row_type entries = {
    "outbox o JOIN messages m USING (serial)", sizeof(ROW), (const struct cell[]){
    CELL(INT64, serial), CELL(INT64, time_s), CELL(TEXT, id), CELL(TEXT, type), CELL(TEXT, topic),
    CELL(TEXT, sentence), CELL(TEXT, receiver), NAMED_CELL(state, outbox_state_names),
    CELL(INT, attempts), CELL(INT64, attempted_s), CELL(INT64, due_s), CELL(TEXT, cause),
    CELL(INT, entries_sent), {0},
}};
#undef ROW

#define ROW struct queue_name
static const struct row_type queue_names = {
    "outbox", sizeof(ROW), (const struct cell[]){CELL(TEXT, receiver), {0}}};
#undef ROW

#define ROW struct open_alarm
static const struct row_type open_alarms = {
    "messages", sizeof(ROW), (const struct cell[]){CELL(INT64, serial), CELL(INT64, time_s),
    CELL(TEXT, id), CELL(TEXT, type), CELL(TEXT, topic), {0}}};
/* clang-format on */

/* No wait is longer than a day, so one that seems so was set by a clock that has since stepped. */
#define IS_DUE "(due_s <= ?2 OR due_s > ?2 + 90000)"

#define INTO_OUTBOX "INTO outbox (receiver, serial, state, attempts, due_s, cause) "

int64_t outbox_add(struct store *store, const struct new_message *message)
{
    int added = SQL_RUN(store,
                        "INSERT OR IGNORE INTO messages (id, time_s, type, topic, sentence, "
                        "body) VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
                        TEXT(message->id), WHOLE(message->time_s), TEXT(message->type),
                        TEXT(message->topic), TEXT(message->sentence), TEXT(message->body));
    return added ? sqlite3_last_insert_rowid(store->db) : 0;
}

void outbox_queue(struct store *store, int64_t serial, const char *receiver, int64_t due_s)
{
    SQL_RUN(store, "REPLACE " INTO_OUTBOX "VALUES (?1, ?2, 'waiting', 0, ?3, '')", TEXT(receiver),
            WHOLE(serial), WHOLE(due_s));
}

void outbox_unqueue(struct store *store, int64_t serial, const char *receiver)
{
    SQL_RUN(store, "DELETE FROM outbox WHERE serial = ?1 AND receiver = ?2", WHOLE(serial),
            TEXT(receiver));
}

bool outbox_was_queued(struct store *store, int64_t serial, const char *receiver)
{
    return SQL_NUMBER(store, "SELECT 1 FROM outbox WHERE serial = ?1 AND receiver = ?2",
                      WHOLE(serial), TEXT(receiver));
}

void outbox_queue_unless_waiting(struct store *store, int64_t serial, const char *receiver)
{
    if (!SQL_NUMBER(store,
                    "SELECT 1 FROM outbox WHERE serial = ?1 AND receiver = ?2 AND " UNDELIVERED,
                    WHOLE(serial), TEXT(receiver)))
        outbox_queue(store, serial, receiver, 0);
}

void outbox_restart_half_sent(struct store *store)
{
    sql_script(store,
               "UPDATE outbox SET state = 'waiting', entries_sent = 0, attempts = 0, due_s = 0, "
               "cause = '' WHERE " UNDELIVERED " AND entries_sent > 0 AND NOT EXISTS "
               "(SELECT 1 FROM outbox later JOIN messages USING (serial) "
               "WHERE later.receiver = outbox.receiver AND later.serial > outbox.serial "
               "AND later.state = 'delivered' AND " SUBJECT " = "
               "(SELECT " SUBJECT " FROM messages m WHERE m.serial = outbox.serial))");
}

void outbox_queue_clearances(struct store *store, const char *receiver)
{
    SQL_RUN(store,
            "INSERT OR IGNORE " INTO_OUTBOX "SELECT ?1, serial, 'waiting', 0, 0, '' FROM messages "
            "WHERE type = 'technical_alert.cleared' AND " SUBJECT " IN (SELECT " SUBJECT
            " FROM outbox JOIN messages USING (serial) "
            "WHERE receiver = ?1 AND type = 'technical_alert.raised')",
            TEXT(receiver));
}

void outbox_queue_again(struct store *store, const char *receiver, const char *topic)
{
    SQL_RUN(store,
            "INSERT OR IGNORE " INTO_OUTBOX "SELECT ?1, serial, 'waiting', 0, 0, '' "
            "FROM messages WHERE topic = ?2 AND time_s > (SELECT max(time_s) FROM messages) - ?3",
            TEXT(receiver), TEXT(topic), WHOLE(QUEUE_AGAIN_S));
}

bool outbox_has(struct store *store, const char *id)
{
    return SQL_NUMBER(store, "SELECT 1 FROM messages WHERE id = ?1", TEXT(id));
}

bool outbox_next(struct store *store, const char *receiver, int64_t now_s, int64_t passed_over,
                 struct outbox_entry *entry)
{
    /* Within a topic, the oldest goes first, which keeps the news of one episode in order. */
    size_t count;
    AUTO(free)
    struct outbox_entry *next =
        ROW_LOAD(store, &entries, &count,
                 "WHERE receiver = ?1 AND " UNDELIVERED " AND " IS_DUE " AND serial <> ?3 "
                 "ORDER BY iif(?3, attempts, 0), topic = 'summary' OR entries_sent > 0, "
                 "state = 'rejected', topic <> 'clinical', serial LIMIT 1",
                 TEXT(receiver), WHOLE(now_s), WHOLE(passed_over));
    if (count > 0)
        *entry = *next;
    return count > 0;
}

bool outbox_last_failure(struct store *store, const char *receiver, struct outbox_entry *entry)
{
    size_t count;
    AUTO(free)
    struct outbox_entry *last =
        ROW_LOAD(store, &entries, &count,
                 "WHERE receiver = ?1 AND state = 'waiting' AND cause <> '' "
                 "ORDER BY attempted_s DESC LIMIT 1",
                 TEXT(receiver));
    if (count > 0)
        *entry = *last;
    return count > 0;
}

int64_t outbox_next_due_s(struct store *store, const char *receiver, int64_t now_s)
{
    return SQL_NUMBER(store,
                      "SELECT min(due_s) FROM outbox "
                      "WHERE receiver = ?1 AND " UNDELIVERED " AND due_s > ?2",
                      TEXT(receiver), WHOLE(now_s));
}

char *outbox_body(struct store *store, int64_t serial)
{
    SQL_ROWS(body, store, "SELECT body FROM messages WHERE serial = ?1", WHOLE(serial));
    return sql_next_row(&body) ? memory_copy_text(sql_text(&body)) : NULL;
}

/* Arriving after later news, an escalation or a raised fault would show as open again. */
static void supersede_older_news(struct store *store, int64_t serial, const char *receiver)
{
    SQL_RUN(store,
            "UPDATE outbox SET state = 'superseded', due_s = 0 WHERE receiver = ?2 AND " UNDELIVERED
            " AND entries_sent = 0 AND serial < ?1 AND EXISTS (SELECT 1 FROM messages m "
            "WHERE m.serial = outbox.serial AND (type LIKE '%.escalated' OR type LIKE '%.raised') "
            "AND " SUBJECT " = (SELECT " SUBJECT " FROM messages WHERE serial = ?1))",
            WHOLE(serial), TEXT(receiver));
}

void outbox_update(struct store *store, const struct outbox_entry *entry)
{
    /* By id: the database may have been replaced while the entry was on its way. */
    int64_t serial =
        SQL_NUMBER(store, "SELECT serial FROM messages WHERE id = ?1", TEXT(entry->id));
    SQL_RUN(store,
            "UPDATE outbox SET state = ?3, attempts = ?4, attempted_s = ?5, due_s = ?6, "
            "cause = ?7, entries_sent = ?8 WHERE serial = ?1 AND receiver = ?2 AND " UNDELIVERED,
            WHOLE(serial), TEXT(entry->receiver), TEXT(outbox_state_names[entry->state]),
            WHOLE(entry->attempts), WHOLE(entry->attempted_s), WHOLE(entry->due_s),
            TEXT(entry->cause), WHOLE(entry->entries_sent));
    bool has_arrived = entry->state == OUTBOX_DELIVERED || entry->entries_sent > 0;
    if (has_arrived && strcmp(entry->topic, "summary") != 0)
        supersede_older_news(store, serial, entry->receiver);
    if (SQL_RUN(store,
                "DELETE FROM messages WHERE serial = ?1 AND topic = 'summary' AND NOT EXISTS "
                "(SELECT 1 FROM outbox WHERE serial = ?1 AND " UNDELIVERED ")",
                WHOLE(serial)))
        SQL_RUN(store, "DELETE FROM outbox WHERE serial = ?1", WHOLE(serial));
}

#define HAS_ID_2 "(?2 = '' OR serial = (SELECT serial FROM messages WHERE id = ?2))"

int outbox_retry(struct store *store, const char *receiver, const char *id)
{
    return SQL_RUN(store,
                   "UPDATE outbox SET due_s = 0 WHERE " UNDELIVERED " AND ?1 IN ('', receiver) "
                   "AND " HAS_ID_2,
                   TEXT(receiver), TEXT(id));
}

int outbox_drop(struct store *store, const char *receiver, const char *id)
{
    return SQL_RUN(store,
                   "UPDATE outbox SET state = 'dropped', due_s = 0 WHERE " UNDELIVERED
                   " AND receiver = ?1 AND " HAS_ID_2,
                   TEXT(receiver), TEXT(id));
}

struct outbox_entry *outbox_list(struct store *store, bool delivered_too, size_t *count)
{
    return ROW_LOAD(store, &entries, count, "WHERE ?1 OR " UNDELIVERED " ORDER BY serial, receiver",
                    WHOLE(delivered_too));
}

struct outbox_entry *outbox_unsent_alarms(struct store *store, size_t *count)
{
    return ROW_LOAD(store, &entries, count,
                    "WHERE " UNDELIVERED " AND entries_sent = 0 AND topic = 'clinical' "
                    "AND " IS_ALARM " ORDER BY serial, receiver");
}

struct queue_name *outbox_busy_queues(struct store *store, size_t *count)
{
    return ROW_LOAD(store, &queue_names, count, "WHERE " UNDELIVERED " GROUP BY receiver");
}

struct backlog outbox_backlog(struct store *store, const char *receiver)
{
    SQL_ROWS(sums, store,
             "SELECT sum(topic <> 'summary'), sum(topic = 'summary'), min(time_s) FROM outbox "
             "JOIN messages USING (serial) WHERE " UNDELIVERED " AND ?1 IN ('', receiver)",
             TEXT(receiver));
    struct backlog backlog = {0};
    if (sql_next_row(&sums)) {
        backlog.alerts = (int)sql_whole(&sums);
        backlog.routine = (int)sql_whole(&sums);
        backlog.oldest_s = sql_whole(&sums);
    }
    return backlog;
}

void outbox_each_alert(struct store *store, int64_t from_s, int64_t to_s,
                       void (*visit)(const char *body, void *context), void *context)
{
    SQL_ROWS(alert, store,
             "SELECT body FROM messages WHERE topic <> 'summary' "
             "AND time_s >= ?1 AND time_s < ?2 ORDER BY serial",
             WHOLE(from_s), WHOLE(to_s));
    while (sql_next_row(&alert))
        visit(sql_text(&alert), context);
}

void outbox_each_alert_and_sequel(struct store *store, int64_t from_s, int64_t to_s,
                                  void (*visit)(const char *body, void *context), void *context)
{
    SQL_ROWS(alert, store,
             "SELECT body FROM messages WHERE topic <> 'summary' AND time_s >= ?1 "
             "AND (time_s < ?2 OR " SUBJECT " IN (SELECT " SUBJECT " FROM messages "
             "WHERE topic <> 'summary' AND time_s >= ?1 AND time_s < ?2)) "
             "ORDER BY serial DESC",
             WHOLE(from_s), WHOLE(to_s));
    while (sql_next_row(&alert))
        visit(sql_text(&alert), context);
}

struct open_alarm *outbox_open_alarms(struct store *store, enum alarm_choice choice, size_t *count)
{
    return ROW_LOAD(store, &open_alarms, count,
                    "WHERE " IS_ALARM " AND serial IN (SELECT max(serial) FROM messages "
                    "WHERE topic <> 'summary' AND " SUBJECT " IS NOT NULL GROUP BY " SUBJECT ") "
                    "AND serial > (SELECT coalesce(max(serial), 0) FROM messages "
                    "WHERE ?1 AND type = 'action.ack') "
                    "AND (?2 OR " SUBJECT " IN (SELECT id FROM notices)) ORDER BY serial",
                    WHOLE(choice == ALARMS_UNACKNOWLEDGED), WHOLE(choice == ALARMS_NOT_ENDED));
}
