#include "ward/store/commands.h"

#include <string.h>

#include "base/civil.h"
#include "uplink/command.h"
#include "ward/token.h"

enum {
    ANSWER_FRAME_BYTES = 64, /* around and between its commands */
    /* One that takes a command sends its result within a request or two. */
    MAX_UNHEEDED_ANSWERS = 2,
};

const char *const uptake_sentences[] = {
    [UPTAKE_ALL] = NULL,
    [UPTAKE_LIMITS] = "This gateway's software is too old to be given hours, flows, an SpO2 target "
                      "or the patient's past. It does take rate limits.",
    [UPTAKE_DOUBTED] = "This gateway has not answered the commands that it was given. Its config "
                       "may lack accept_commands: true.",
    [UPTAKE_NOT_ALLOWED] = "This gateway takes no commands, because its config lacks "
                           "accept_commands: true.",
    [UPTAKE_TOO_OLD] = "This gateway's software is too old to take commands.",
};

/* Those of what is open come first. The others are in the history on the same page. */
static json_t *seen_messages(struct store *db, int64_t stretch)
{
    SQL_ROWS(rows, db,
             "SELECT id FROM events WHERE stretch = ?1 AND concern NOT NULL ORDER BY concern IN "
             "(SELECT id FROM open_concerns WHERE stretch = ?1) DESC, stamp DESC LIMIT ?2",
             WHOLE(stretch), WHOLE(COMMAND_MAX_SEEN));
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
    if (action->fields)
        json_object_update(command, (json_t *)action->fields);
    else
        json_put(command, "seen", seen_messages(db, record->stretch));
    return json_dumps(command, JSON_COMPACT | JSON_DIGITS);
}

int64_t commands_add(struct store *db, const struct ward_record *record,
                     const struct nurse_action *action, int64_t now_s)
{
    struct token id = token_random();
    AUTO(free)
    char *body = action->is_for_gateway ? command_body(db, record, action, id.text) : NULL;
    /* The ward's own tries take one line of the history, however long they fail. */
    if (!*action->who)
        SQL_RUN(db,
                "DELETE FROM commands WHERE stretch = ?1 AND type = ?2 AND who = '' "
                "AND state IN ('refused', 'expired')",
                WHOLE(record->stretch), TEXT(action->type));
    return SQL_NUMBER(
        db,
        "INSERT INTO commands (person, id, type, time_s, who, note, body, state, stretch, "
        "sentence) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, iif(?7 IS NULL, 'local', 'pending'), "
        "nullif(?8, 0), ?9) RETURNING serial",
        WHOLE(record->number), TEXT(id.text), TEXT(action->type), WHOLE(now_s), TEXT(action->who),
        TEXT(action->note), TEXT(body), WHOLE(record->stretch), TEXT(action->sentence));
}

static struct sql_value oldest_alive(int64_t now_s)
{
    return WHOLE(now_s - COMMAND_LIFETIME_H * HOUR_S);
}

bool commands_must_wait(struct store *db, int64_t stretch, const char *type, int64_t now_s)
{
    return SQL_NUMBER(db,
                      "SELECT 1 FROM commands WHERE stretch = ?1 AND type = ?2 AND time_s >= ?3 "
                      "AND (state = 'pending' OR (state = 'refused' AND result_s NOT NULL))",
                      WHOLE(stretch), TEXT(type), oldest_alive(now_s));
}

json_t *commands_pending(struct store *db, const char *gateway, int64_t now_s)
{
    SQL_ROWS(rows, db,
             "SELECT body FROM stretches s CROSS JOIN commands ON stretch = s.id "
             "WHERE gateway = ?1 AND state = 'pending' AND time_s >= ?2 ORDER BY serial LIMIT ?3",
             TEXT(gateway), oldest_alive(now_s), WHOLE(COMMANDS_PER_ANSWER));
    json_t *commands = json_array();
    for (size_t bytes = ANSWER_FRAME_BYTES; sql_next_row(&rows);) {
        const char *body = sql_text(&rows);
        bytes += strlen(body);
        if (bytes <= COMMANDS_MAX_BYTES)
            json_array_append_new(commands, json_loads(body, 0, NULL));
    }
    if (json_array_size(commands) > 0)
        SQL_RUN(db, "UPDATE gateways SET unheeded_answers = unheeded_answers + 1 WHERE id = ?1",
                TEXT(gateway));
    return commands;
}

/* An acknowledgement of an alert that has ended meanwhile leaves nothing undone. */
void commands_take_result(struct store *db, const struct incoming *message)
{
    bool is_done = strcmp(message->type, "command.applied") == 0 ||
                   strcmp(json_get_text(message->data, "reason"), "nothing_open") == 0;
    SQL_RUN(db,
            "UPDATE commands SET state = ?3, result_s = ?4, result = ?5, body = NULL WHERE id = ?2 "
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

enum command_uptake commands_uptake(struct store *db, const char *gateway)
{
    SQL_ROWS(rows, db,
             "SELECT commands, max(dated_sequence, misdated_sequence) > 0, unheeded_answers "
             "FROM gateways g JOIN stretches s ON s.id = g.stretch WHERE g.id = ?1",
             TEXT(gateway));
    if (!sql_next_row(&rows))
        return UPTAKE_ALL;
    const char *types = sql_text(&rows);
    if (*types)
        return strcmp(types, "[]") == 0 ? UPTAKE_NOT_ALLOWED : UPTAKE_ALL;
    if (!sql_whole(&rows))
        return UPTAKE_TOO_OLD;
    return sql_whole(&rows) > MAX_UNHEEDED_ANSWERS ? UPTAKE_DOUBTED : UPTAKE_LIMITS;
}

void commands_note_uptake(struct store *db, const struct incoming *message)
{
    const json_t *types = json_object_get(message->root, "commands");
    AUTO(free) char *text = json_is_array(types) ? json_dumps(types, JSON_COMPACT) : NULL;
    bool reads_answers = incoming_has_type(message, "poll") ||
                         strncmp(message->type, "command.", strlen("command.")) == 0;
    SQL_RUN(db,
            "UPDATE gateways SET commands = substr(?2, 1, 1000), "
            "unheeded_answers = iif(?3, 0, unheeded_answers) WHERE id = ?1",
            TEXT(message->gateway), TEXT(text), WHOLE(reads_answers));
    if (text && json_array_size(types) == 0)
        SQL_RUN(db,
                "UPDATE commands SET state = 'refused', result = ?2 WHERE state = 'pending' "
                "AND stretch IN (SELECT id FROM stretches WHERE gateway = ?1)",
                TEXT(message->gateway), TEXT(uptake_sentences[UPTAKE_NOT_ALLOWED]));
}
