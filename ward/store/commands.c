#include "ward/store/commands.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "ward/token.h"

/* The protocol's limits. */
enum {
    MAX_COMMANDS_IN_ANSWER = 16,
    MAX_SEEN_MESSAGES = 100,
};

/* Those of what is open come first. The others are in the history on the same page. */
static json_t *seen_messages(struct store *db, int64_t stretch)
{
    SQL_ROWS(rows, db,
             "SELECT id FROM events WHERE stretch = ?1 AND concern NOT NULL ORDER BY concern IN "
             "(SELECT id FROM open_concerns WHERE stretch = ?1) DESC, stamp DESC LIMIT ?2",
             WHOLE(stretch), WHOLE(MAX_SEEN_MESSAGES));
    json_t *ids = json_array();
    while (sql_next_row(&rows))
        json_array_append_new(ids, json_text(sql_text(&rows)));
    return ids;
}

static char *command_body(struct store *db, const struct ward_record *record,
                          const struct nurse_action *action, const char *id)
{
    json_auto_t *command = json_pack("{ss ss ss so so}", "id", id, "type", action->type,
                                     "monitoring_id", record->monitoring_id, "by",
                                     json_text(action->who), "note", json_text(action->note));
    if (isnan(action->limits.high_bpm))
        json_put(command, "seen", seen_messages(db, record->stretch));
    else
        json_put(command, "limits",
                 json_pack("{sf sf}", "low_bpm", action->limits.low_bpm, "high_bpm",
                           action->limits.high_bpm));
    return json_dumps(command, JSON_COMPACT | JSON_DIGITS);
}

void commands_add(struct store *db, const struct ward_record *record,
                  const struct nurse_action *action, int64_t now_s)
{
    struct token id = token_random();
    AUTO(free)
    char *body = action->is_for_gateway ? command_body(db, record, action, id.text) : NULL;
    SQL_RUN(db,
            "INSERT INTO commands (person, id, type, time_s, who, note, low_bpm, high_bpm, body, "
            "state, stretch, sentence) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, "
            "iif(?9 IS NULL, 'local', 'pending'), nullif(?10, 0), ?11)",
            WHOLE(record->number), TEXT(id.text), TEXT(action->type), WHOLE(now_s),
            TEXT(action->who), TEXT(action->note), REAL(action->limits.low_bpm),
            REAL(action->limits.high_bpm), TEXT(body), WHOLE(record->stretch),
            TEXT(action->sentence));
}

static struct sql_value oldest_alive(int64_t now_s)
{
    return WHOLE(now_s - COMMAND_LIFETIME_H * HOUR_S);
}

json_t *commands_pending(struct store *db, const char *gateway, int64_t now_s)
{
    SQL_ROWS(rows, db,
             "SELECT body FROM stretches s CROSS JOIN commands ON stretch = s.id "
             "WHERE gateway = ?1 AND state = 'pending' AND time_s >= ?2 ORDER BY serial LIMIT ?3",
             TEXT(gateway), oldest_alive(now_s), WHOLE(MAX_COMMANDS_IN_ANSWER));
    json_t *commands = json_array();
    while (sql_next_row(&rows))
        json_array_append_new(commands, json_loads(sql_text(&rows), 0, NULL));
    return commands;
}

/* An acknowledgement of an alert that has ended meanwhile leaves nothing undone. */
void commands_take_result(struct store *db, const struct incoming *message)
{
    bool is_done = strcmp(message->type, "command.applied") == 0 ||
                   strcmp(json_get_text(message->data, "reason"), "nothing_open") == 0;
    SQL_RUN(db,
            "UPDATE commands SET state = ?3, result_s = ?4, result = ?5 WHERE id = ?2 "
            "AND result_s IS NULL AND stretch IN (SELECT id FROM stretches WHERE gateway = ?1)",
            TEXT(message->gateway),
            TEXT(json_get_text(json_object_get(message->data, "command"), "id")),
            TEXT(is_done ? "applied" : "refused"), WHOLE(message->time_s), TEXT(message->sentence));
}

void commands_expire(struct store *db, int64_t now_s)
{
    SQL_RUN(db, "UPDATE commands SET state = 'expired' WHERE state = 'pending' AND time_s < ?1",
            oldest_alive(now_s));
}
