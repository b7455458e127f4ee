#include "ward/store/fleet.h"

#include "ward/token.h"

#define FLEET_SQL                                                                                  \
    "SELECT g.id, g.version, note, heard_s, s.person, iif(awaited_by, awaited_s, 0), "             \
    "g.stretch NOT NULL, secret IS NULL, s.due_s < ?1, has_fault OR NOT has_spoken, "              \
    "EXISTS (SELECT 1 FROM pauses WHERE person = s.person AND state <> 'ended' AND state = 'on') " \
    "FROM gateways g LEFT JOIN stretches s ON s.id = g.stretch AND ended_s IS NULL "               \
    "LEFT JOIN list_rows r ON r.person = s.person"

static enum gateway_state read_state(struct sql_rows *rows, const struct fleet_gateway *gateway)
{
    bool is_revoked = sql_whole(rows), is_overdue = sql_whole(rows);
    bool has_fault = sql_whole(rows), is_paused = sql_whole(rows);
    if (is_revoked)
        return GATEWAY_REVOKED;
    if (is_overdue && !is_paused)
        return GATEWAY_OVERDUE;
    if (gateway->person && has_fault)
        return GATEWAY_FAULTY;
    if (gateway->awaited_s)
        return GATEWAY_AWAITED;
    if (!gateway->person)
        return GATEWAY_ON_SHELF;
    return is_overdue ? GATEWAY_PAUSED : GATEWAY_WORKING;
}

void fleet_visit(struct store *db, const char *id, int64_t now_s, fleet_visitor *visit,
                 void *context)
{
    SQL_ROWS(rows, db, id ? FLEET_SQL " WHERE g.id = ?2" : FLEET_SQL " WHERE ?2 IS NULL",
             WHOLE(now_s), TEXT(id));
    while (sql_next_row(&rows)) {
        struct fleet_gateway gateway = {.id = sql_text(&rows)};
        gateway.version = sql_text(&rows);
        gateway.note = sql_text(&rows);
        gateway.heard_s = sql_whole(&rows);
        gateway.person = sql_whole(&rows);
        gateway.awaited_s = sql_whole(&rows);
        gateway.has_record = sql_whole(&rows);
        gateway.state = read_state(&rows, &gateway);
        visit(&gateway, context);
    }
}

bool fleet_replace_note(struct store *db, const char *id, const char *digest, const char *note)
{
    SQL_ROWS(rows, db, "SELECT note FROM gateways WHERE id = ?1", TEXT(id));
    return sql_next_row(&rows) && token_matches(token_digest(sql_text(&rows)).text, digest) &&
           SQL_RUN(db, "UPDATE gateways SET note = ?2 WHERE id = ?1", TEXT(id), TEXT(note));
}
