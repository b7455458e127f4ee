#include "ward/store/stretches.h"

#include "base/civil.h"
#include "ward/person.h"
#include "ward/store/cases.h"

int64_t stretches_person(struct store *db, int64_t stretch)
{
    return SQL_NUMBER(db, "SELECT person FROM stretches WHERE id = ?1", WHOLE(stretch));
}

/* A command that is still on its way to a gateway that has left the person must not arrive. */
static void withdraw_commands(struct store *db, int64_t person)
{
    SQL_RUN(db,
            "UPDATE commands SET state = 'withdrawn' WHERE state = 'pending' AND stretch IN "
            "(SELECT id FROM stretches WHERE person = ?1 AND ended_s NOT NULL)",
            WHOLE(person));
}

/* The person's other stretches end, but not before what they have already sent. */
static void make_present(struct store *db, int64_t person, int64_t stretch, int64_t time_s)
{
    SQL_RUN(db,
            "UPDATE stretches SET ended_s = max(?3, last_s + 1), replaced_by = ?2 "
            "WHERE person = ?1 AND id <> ?2 AND ended_s IS NULL",
            WHOLE(person), WHOLE(stretch), WHOLE(time_s));
    SQL_RUN(db, "UPDATE people SET stretch = ?2 WHERE id = ?1", WHOLE(person), WHOLE(stretch));
    SQL_RUN(db,
            "UPDATE people SET is_end_seen = 0, discharged_s = NULL "
            "WHERE id = (SELECT person FROM stretches WHERE id = ?1 AND ended_s IS NULL)",
            WHOLE(stretch));
    withdraw_commands(db, person);
}

static int64_t add_person(struct store *db)
{
    return SQL_NUMBER(db, "INSERT INTO people DEFAULT VALUES RETURNING id");
}

/* Who awaits the message's gateway and may be its patient, or 0. */
static int64_t find_awaiting(struct store *db, const struct incoming *message, int64_t *since_s)
{
    SQL_ROWS(rows, db,
             "SELECT ifnull(identifier, (SELECT identifier FROM stretches WHERE id = p.stretch)), "
             "p.id, awaited_s FROM gateways g JOIN people p ON p.id = awaited_by "
             "WHERE g.id = ?1",
             TEXT(message->gateway));
    if (!sql_next_row(&rows) ||
        identifiers_disagree(sql_text(&rows), json_get_text(message->patient, "id")))
        return 0;
    int64_t person = sql_whole(&rows);
    *since_s = sql_whole(&rows);
    return person;
}

int64_t stretches_find_or_add(struct store *db, const struct incoming *message)
{
    int64_t stretch =
        SQL_NUMBER(db, "SELECT id FROM stretches WHERE gateway = ?1 AND monitoring_id = ?2",
                   TEXT(message->gateway), TEXT(message->monitoring_id));
    if (stretch)
        return stretch;
    int64_t attached_s = 0, person = find_awaiting(db, message, &attached_s);
    if (person)
        stretches_stop_awaiting(db, person);
    else
        person = add_person(db);
    stretch = SQL_NUMBER(db,
                         "INSERT INTO stretches (gateway, monitoring_id, first_s, last_s, person, "
                         "attached_s) VALUES (?1, ?2, ?3, ?3, ?4, nullif(?5, 0)) RETURNING id",
                         TEXT(message->gateway), TEXT(message->monitoring_id),
                         WHOLE(message->time_s), WHOLE(person), WHOLE(attached_s));
    SQL_RUN(db, "INSERT INTO latest (stretch) VALUES (?1)", WHOLE(stretch));
    make_present(db, person, stretch, message->time_s > attached_s ? message->time_s : attached_s);
    return stretch;
}

void stretches_stop_awaiting(struct store *db, int64_t person)
{
    SQL_RUN(db, "UPDATE gateways SET awaited_by = NULL WHERE awaited_by = ?1", WHOLE(person));
}

void stretches_await(struct store *db, int64_t person, const char *gateway, int64_t now_s)
{
    stretches_stop_awaiting(db, person);
    SQL_RUN(db,
            "UPDATE gateways SET awaited_by = ?1, awaited_s = ?3, is_wait_told = 0 WHERE id = ?2",
            WHOLE(person), TEXT(gateway), WHOLE(now_s));
}

/* A nurse who saw an alert under another name has not seen it for this patient. */
static void forget_who_saw(struct store *db, int64_t person)
{
    SQL_RUN(db,
            "UPDATE concerns SET seen_level = 0, notified_level = 0 WHERE is_alert "
            "AND (stretch, id) IN (SELECT stretch, id FROM open_concerns WHERE person = ?1)",
            WHOLE(person));
}

/* The other record keeps its details and notes, so that all this can be undone. */
static void take_over(struct store *db, int64_t person, int64_t other, int64_t now_s)
{
    SQL_RUN(db,
            "UPDATE stretches SET person = ?1, came_from = ifnull(came_from, ?2), attached_s = ?3, "
            "confirmed_identifier = identifier WHERE person = ?2",
            WHOLE(person), WHOLE(other), WHOLE(now_s));
    SQL_RUN(db, "UPDATE people SET joined_to = ?1, stretch = NULL WHERE id = ?2 OR joined_to = ?2",
            WHOLE(person), WHOLE(other));
    SQL_RUN(db, "UPDATE OR IGNORE gateways SET awaited_by = ?1 WHERE awaited_by = ?2",
            WHOLE(person), WHOLE(other));
    stretches_stop_awaiting(db, other);
}

/* The gateway has come. */
static void stop_awaiting_stretch(struct store *db, int64_t stretch)
{
    SQL_RUN(db,
            "UPDATE gateways SET awaited_by = NULL WHERE stretch = ?1 "
            "AND awaited_by = (SELECT person FROM live_stretches WHERE id = ?1)",
            WHOLE(stretch));
}

void stretches_attach(struct store *db, int64_t person, int64_t stretch, int64_t now_s)
{
    int64_t other = stretches_person(db, stretch);
    if (other != person)
        take_over(db, person, other, now_s);
    SQL_RUN(db,
            "UPDATE stretches SET ended_s = NULL, replaced_by = NULL, "
            "confirmed_identifier = identifier WHERE id = ?1",
            WHOLE(stretch));
    make_present(db, person, stretch, now_s);
    stop_awaiting_stretch(db, stretch);
}

void stretches_detach(struct store *db, int64_t person, int64_t now_s)
{
    SQL_RUN(db, "UPDATE stretches SET ended_s = ?2 WHERE person = ?1 AND ended_s IS NULL",
            WHOLE(person), WHOLE(now_s));
    withdraw_commands(db, person);
}

/* Best is one that its gateway still keeps, and then the one that was heard last. */
static void choose_present(struct store *db, int64_t person, int64_t now_s)
{
    int64_t stretch = SQL_NUMBER(
        db,
        "SELECT s.id FROM stretches s JOIN gateways g ON g.id = s.gateway WHERE person = ?1 "
        "ORDER BY ended_s IS NULL AND g.stretch IS s.id AND secret NOT NULL DESC, "
        "min(last_s, ifnull(ended_s, last_s)) DESC, s.id DESC LIMIT 1",
        WHOLE(person));
    if (stretch)
        make_present(db, person, stretch, now_s);
    else
        SQL_RUN(db, "UPDATE people SET stretch = NULL WHERE id = ?1", WHOLE(person));
}

void stretches_join(struct store *db, int64_t person, int64_t other, int64_t now_s)
{
    int64_t others_stretch =
        SQL_NUMBER(db, "SELECT stretch FROM people WHERE id = ?1", WHOLE(other));
    take_over(db, person, other, now_s);
    choose_present(db, person, now_s);
    stop_awaiting_stretch(db, others_stretch);
}

/* Gives the stretch a person of its own again, and with it those that came from the same record. */
static int64_t give_back(struct store *db, int64_t stretch)
{
    int64_t former =
        SQL_NUMBER(db, "SELECT came_from FROM stretches WHERE id = ?1", WHOLE(stretch));
    if (former)
        SQL_RUN(db, "UPDATE people SET joined_to = NULL WHERE id = ?1", WHOLE(former));
    else
        former = SQL_NUMBER(db,
                            "INSERT INTO people (name, identifier) SELECT label, identifier "
                            "FROM stretches WHERE id = ?1 RETURNING id",
                            WHOLE(stretch));
    SQL_RUN(db,
            "UPDATE stretches SET person = ?2, came_from = NULL, attached_s = NULL, "
            "confirmed_identifier = NULL WHERE id = ?1 OR came_from = ?2",
            WHOLE(stretch), WHOLE(former));
    return former;
}

/* `former` has just been given back all that is theirs. */
static void part(struct store *db, int64_t person, int64_t former, int64_t now_s)
{
    SQL_RUN(db,
            "UPDATE commands SET state = 'withdrawn' WHERE person = ?1 AND state = 'pending' "
            "AND stretch IN (SELECT id FROM stretches WHERE person = ?2)",
            WHOLE(person), WHOLE(former));
    SQL_RUN(db,
            "UPDATE stretches SET partings = partings + 1 WHERE person = ?1 AND ended_s IS NULL",
            WHOLE(person));
    /* A stretch that was ended by one that is now another person's goes on. */
    SQL_RUN(db,
            "UPDATE stretches SET ended_s = NULL, replaced_by = NULL WHERE person IN (?1, ?2) "
            "AND person <> (SELECT r.person FROM stretches r WHERE r.id = stretches.replaced_by)",
            WHOLE(person), WHOLE(former));
    choose_present(db, person, now_s);
    choose_present(db, former, now_s);
    forget_who_saw(db, former);
    cases_part(db, person, former);
}

int64_t stretches_undo(struct store *db, int64_t stretch, int64_t now_s)
{
    int64_t person = stretches_person(db, stretch), former = give_back(db, stretch);
    part(db, person, former, now_s);
    return former;
}

bool stretches_can_undo(struct store *db, int64_t person, int64_t stretch)
{
    return SQL_NUMBER(db, "SELECT attached_s NOT NULL FROM stretches WHERE id = ?1 AND person = ?2",
                      WHOLE(stretch), WHOLE(person));
}

bool stretches_separate(struct store *db, int64_t person, int64_t other, int64_t now_s)
{
    if (!SQL_RUN(db, "UPDATE people SET joined_to = NULL WHERE id = ?1 AND joined_to = ?2",
                 WHOLE(other), WHOLE(person)))
        return false;
    int64_t stretch = SQL_NUMBER(db, "SELECT id FROM stretches WHERE came_from = ?1", WHOLE(other));
    if (stretch)
        give_back(db, stretch);
    part(db, person, other, now_s);
    return true;
}

bool stretches_confirm(struct store *db, int64_t stretch, const char *identifier)
{
    return SQL_RUN(
        db, "UPDATE stretches SET confirmed_identifier = ?2 WHERE id = ?1 AND identifier = ?2",
        WHOLE(stretch), TEXT(identifier));
}

bool stretches_name_another(struct store *db, int64_t person, const char *identifier)
{
    SQL_ROWS(rows, db,
             "SELECT nullif(identifier, confirmed_identifier) FROM stretches WHERE person = ?1",
             WHOLE(person));
    while (sql_next_row(&rows))
        if (identifiers_disagree(identifier, sql_text(&rows)))
            return true;
    return false;
}

void stretches_visit(struct store *db, int64_t person, stretch_visitor *visit, void *context)
{
    SQL_ROWS(
        rows, db,
        "SELECT id, gateway, label, identifier, first_s, min(last_s, ifnull(ended_s, last_s)), "
        "EXISTS (SELECT 1 FROM live_stretches WHERE id = s.id) AS is_live, attached_s NOT NULL, "
        "came_from FROM stretches s WHERE person = ?1 ORDER BY is_live DESC, first_s DESC",
        WHOLE(person));
    while (sql_next_row(&rows)) {
        struct record_stretch stretch = {.id = sql_whole(&rows), .person = person};
        stretch.gateway = sql_text(&rows);
        stretch.label = sql_text(&rows);
        stretch.identifier = sql_text(&rows);
        stretch.first_s = sql_whole(&rows);
        stretch.last_s = sql_whole(&rows);
        stretch.is_live = sql_whole(&rows);
        stretch.is_attached = sql_whole(&rows);
        stretch.came_from = sql_whole(&rows);
        visit(&stretch, context);
    }
}

bool stretches_find_gateway(struct store *db, const char *typed, struct gateway_use *use)
{
    SQL_ROWS(rows, db,
             "SELECT g.id, awaited_by, stretch, person, ended_s FROM gateways g "
             "LEFT JOIN stretches s ON s.id = stretch WHERE g.id = trim(?1) COLLATE NOCASE "
             "AND secret NOT NULL ORDER BY g.id <> trim(?1)",
             TEXT(typed));
    if (!sql_next_row(&rows))
        return false;
    SQL_COPY(&rows, use->id);
    use->awaited_by = sql_whole(&rows);
    use->stretch = sql_whole(&rows);
    use->person = sql_whole(&rows);
    use->ended_s = sql_whole(&rows);
    return true;
}

void stretches_visit_free_gateways(struct store *db, int most,
                                   void (*visit)(const char *id, void *context), void *context)
{
    SQL_ROWS(rows, db,
             "SELECT g.id FROM gateways g LEFT JOIN stretches s ON s.id = stretch "
             "WHERE secret NOT NULL AND awaited_by IS NULL "
             "AND (stretch IS NULL OR ended_s NOT NULL) ORDER BY g.id LIMIT ?1",
             WHOLE(most));
    while (sql_next_row(&rows))
        visit(sql_text(&rows), context);
}

bool stretches_cover(struct store *db, int64_t person, int32_t day)
{
    return SQL_NUMBER(
        db,
        "SELECT 1 FROM stretches s JOIN gateways g ON g.id = gateway WHERE person = ?1 "
        "AND first_s < ?3 AND ?2 <= coalesce(ended_s, "
        "iif(g.stretch = s.id AND secret NOT NULL, ?2, last_s))",
        WHOLE(person), WHOLE(civil_local_time(day, 0)), WHOLE(civil_local_time(day + 1, 0)));
}
