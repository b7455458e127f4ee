#include "ward/notify/backlog.h"

#include "base/civil.h"

enum {
    FIRST_RETRY_S = 2,
    LONGEST_RETRY_S = 5 * MINUTE_S,
    /* A rest that ends later than any Retry-After could ask was set by a clock that was wrong. */
    LONGEST_REST_S = HOUR_S + 1,
    /* One that keeps failing may itself be the cause, so after this many the next has a turn. */
    FAILURES_IN_A_TURN = 4,
    LATE_S = 2 * MINUTE_S, /* a server that is silent for this long counts as failing */
    WARN_S = DAY_S,        /* so that every shift learns of a refusal */
    KEEP_REFUSED_S = 30 * DAY_S,
};

#define ADDRESSEE(to) TEXT(channel_name((to)->channel)), TEXT((to)->recipient)
#define OF_ADDRESSEE "channel = ?1 AND recipient = ?2"
#define HAS_LEFT "channel = ?1 AND ifnull(recipient, '') NOT IN (SELECT value FROM json_each(?2))"

static char *audience_of(const struct ward_settings *settings, enum notify_channel channel)
{
    json_auto_t *recipients = channel_recipients(settings, channel);
    return json_dumps(recipients, JSON_COMPACT);
}

void backlog_add(struct store *db, const struct ward_settings *settings,
                 enum notify_channel channel, const json_t *notification, int64_t now_s)
{
    AUTO(free) char *audience = audience_of(settings, channel);
    AUTO(free) char *body = json_dumps(notification, JSON_COMPACT);
    SQL_RUN(db,
            "INSERT INTO notifications (channel, recipient, audience, time_s, body) "
            "SELECT ?1, value, ?2, ?3, ?4 FROM json_each(?2)",
            TEXT(channel_name(channel)), TEXT(audience), WHOLE(now_s), TEXT(body));
}

bool backlog_is_stalled(struct store *db, const struct ward_settings *settings,
                        enum notify_channel channel)
{
    AUTO(free) char *audience = audience_of(settings, channel);
    return SQL_NUMBER(db,
                      "SELECT min(value IN (SELECT recipient FROM notifications "
                      "WHERE channel = ?1 AND failures > 0)) FROM json_each(?2)",
                      TEXT(channel_name(channel)), TEXT(audience));
}

void backlog_follow_settings(struct store *db, const struct ward_settings *settings)
{
    static const char *const statements[] = {
        "INSERT INTO notifications (channel, recipient, audience, time_s, body) "
        "SELECT channel, present.value, ?2, time_s, body FROM notifications, json_each(?2) present "
        "WHERE " HAS_LEFT " AND present.value NOT IN (SELECT value FROM json_each(audience)) "
        "GROUP BY body, present.value ORDER BY min(serial)",
        "DELETE FROM notifications WHERE " HAS_LEFT,
        "UPDATE refused_notifications SET is_latest = 0, warn_until_s = 0 WHERE " HAS_LEFT,
    };
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++) {
        AUTO(free) char *audience = audience_of(settings, channel);
        for (size_t i = 0; i < COUNT_OF(statements); i++)
            SQL_RUN(db, statements[i], TEXT(channel_name(channel)), TEXT(audience));
    }
    SQL_RUN(db, "UPDATE notifications SET retry_s = 0 WHERE retry_s > 0");
}

void backlog_expire(struct store *db, int64_t now_s)
{
    SQL_RUN(db, "DELETE FROM refused_notifications WHERE time_s < ?1 AND NOT is_latest",
            WHOLE(now_s - KEEP_REFUSED_S));
}

bool backlog_next(struct store *db, enum notify_channel channel, int64_t now_s,
                  struct waiting *waiting)
{
    SQL_ROWS(rows, db,
             "SELECT serial, recipient, body FROM notifications WHERE channel = ?1 "
             "AND recipient NOT NULL AND recipient NOT IN (SELECT recipient FROM notifications "
             "WHERE channel = ?1 AND retry_s > ?2 AND retry_s <= ?2 + ?3) "
             "ORDER BY failures / ?4, serial LIMIT 1",
             TEXT(channel_name(channel)), WHOLE(now_s), WHOLE(LONGEST_REST_S),
             WHOLE(FAILURES_IN_A_TURN));
    if (!sql_next_row(&rows))
        return false;
    *waiting = (struct waiting){sql_whole(&rows), {channel}};
    SQL_COPY(&rows, waiting->to.recipient);
    waiting->notification = json_loads(sql_text(&rows), 0, NULL);
    if (!waiting->notification)
        waiting->notification = json_pack("{ss}", "subject", "breathd ward: See the list");
    return true;
}

void backlog_settle(struct store *db, const struct waiting *waiting, const struct outcome *outcome,
                    int64_t now_s)
{
    const struct addressee *to = &waiting->to;
    if (outcome->delivery == DELIVERY_UNAVAILABLE) {
        /* A second is added to Retry-After, since part of the present one has gone. */
        int64_t asked_s = outcome->retry_after_s > 0 ? (int64_t)outcome->retry_after_s + 1 : 0;
        SQL_RUN(db,
                "UPDATE notifications SET failures = failures + 1, cause = ?4, retry_s = ?5 + "
                "max(?6, min(?7, ?8 << (SELECT min(sum(failures), 16) FROM notifications "
                "WHERE " OF_ADDRESSEE "))) WHERE serial = ?3",
                ADDRESSEE(to), WHOLE(waiting->serial), TEXT(outcome->cause.text), WHOLE(now_s),
                WHOLE(asked_s), WHOLE(LONGEST_RETRY_S), WHOLE(FIRST_RETRY_S));
        return;
    }
    SQL_RUN(db, "UPDATE refused_notifications SET is_latest = 0 WHERE is_latest AND " OF_ADDRESSEE,
            ADDRESSEE(to));
    if (outcome->delivery == DELIVERY_REJECTED)
        SQL_RUN(db,
                "INSERT INTO refused_notifications SELECT channel, recipient, time_s, ?2, 1, ?3, "
                "body FROM notifications WHERE serial = ?1",
                WHOLE(waiting->serial), TEXT(outcome->cause.text), WHOLE(now_s + WARN_S));
    SQL_RUN(db, "DELETE FROM notifications WHERE serial = ?1", WHOLE(waiting->serial));
}

void backlog_note_mended(struct store *db, const struct addressee *to)
{
    SQL_RUN(db,
            "UPDATE refused_notifications SET is_latest = 0, warn_until_s = 0 WHERE " OF_ADDRESSEE,
            ADDRESSEE(to));
    SQL_RUN(db, "UPDATE notifications SET retry_s = 0 WHERE " OF_ADDRESSEE, ADDRESSEE(to));
}

void backlog_visit_unreached(struct store *db, int64_t now_s, unreached_visitor *visit,
                             void *context)
{
    SQL_ROWS(rows, db,
             "SELECT channel, recipient, ifnull(max(cause), 'it has not answered yet'), "
             "min(time_s), min(is_set_aside), max(is_failing) FROM ("
             "SELECT channel, recipient, cause, time_s, 0 AS is_set_aside, 1 AS is_failing "
             "FROM notifications WHERE recipient NOT NULL AND (failures > 0 OR time_s < ?1 - ?2) "
             "UNION ALL SELECT channel, recipient, cause, time_s, 1, is_latest "
             "FROM refused_notifications WHERE is_latest OR warn_until_s > ?1"
             ") GROUP BY channel, recipient",
             WHOLE(now_s), WHOLE(LATE_S));
    while (sql_next_row(&rows)) {
        struct unreached unreached;
        unreached.channel = sql_text(&rows);
        unreached.recipient = sql_text(&rows);
        unreached.cause = sql_text(&rows);
        unreached.since_s = sql_whole(&rows);
        unreached.is_set_aside = sql_whole(&rows);
        unreached.is_failing = sql_whole(&rows);
        visit(&unreached, context);
    }
}

void backlog_print_csv(struct store *db, FILE *out)
{
    SQL_ROWS(rows, db,
             "SELECT time_s, channel, recipient, state, cause, "
             "trim(replace(json_extract(body, '$.text'), char(10), ' ')) FROM ("
             "SELECT time_s, channel, recipient, 'waiting' AS state, cause, body "
             "FROM notifications UNION ALL "
             "SELECT time_s, channel, recipient, 'refused', cause, body FROM refused_notifications"
             ") ORDER BY time_s");
    fputs("time,channel,recipient,state,cause,text\n", out);
    while (sql_next_row(&rows)) {
        fputs(civil_time_text(sql_whole(&rows)).text, out);
        while (rows.column < sqlite3_column_count(rows.statement)) {
            fputc(',', out);
            text_print_csv(out, sql_text(&rows));
        }
        fputc('\n', out);
    }
}
