#include "ward/store/cases.h"

#include "ward/store/case_entries.h"

#define HAS_UNSEEN "EXISTS (SELECT 1 FROM case_alerts WHERE case_id = cases.id AND seen_s IS NULL)"
#define CASES_OF_PERSON "SELECT id FROM cases WHERE " OF_PERSON

static int64_t open_case_of(struct store *db, int64_t person)
{
    return SQL_NUMBER(db,
                      "SELECT id FROM cases WHERE " OF_PERSON " AND +closed_s IS NULL "
                      "ORDER BY " HAS_UNSEEN " DESC, +due_s, id",
                      WHOLE(person));
}

static int64_t open_case(struct store *db, int64_t person, const char *owner, int64_t time_s)
{
    int64_t id = open_case_of(db, person);
    return id ? id
              : SQL_NUMBER(db,
                           "INSERT INTO cases (person, owner, opened_s, due_s) VALUES "
                           "(?1, (SELECT name FROM accounts WHERE name = ?2), ?3, ?3) RETURNING id",
                           WHOLE(person), TEXT(owner), WHOLE(time_s));
}

/*
 * A case is due from its opening. A follow-up puts that off until its date, or until an alert, a
 * review or a call with no answer comes sooner.
 */
static void settle(struct store *db, int64_t id)
{
    int64_t follow_up = SQL_NUMBER(db,
                                   "SELECT max(serial) FROM standing_entries WHERE case_id = ?1 "
                                   "AND next_s NOT NULL AND outcome IS NULL",
                                   WHOLE(id));
    SQL_RUN(db,
            "UPDATE cases SET due_s = (SELECT min(time_s) FROM ("
            "SELECT opened_s AS time_s WHERE ?2 = 0 "
            "UNION ALL SELECT next_s FROM case_entries WHERE serial = ?2 "
            "UNION ALL SELECT raised_s FROM case_alerts WHERE case_id = ?1 AND after_entry >= ?2 "
            "UNION ALL SELECT time_s FROM standing_entries WHERE case_id = ?1 AND serial > ?2 "
            "AND type IN ('no_answer', 'review_due'))), "
            "is_unreached = 'no_answer' IS (SELECT type FROM standing_entries WHERE case_id = ?1 "
            "AND serial > ?2 AND means NOT NULL ORDER BY serial DESC), "
            "handed_s = (SELECT iif(type = 'handed_over', time_s, NULL) FROM standing_entries "
            "WHERE case_id = ?1 AND who <> '' ORDER BY serial DESC), "
            "(closed_s, outcome) = (SELECT time_s, outcome FROM standing_entries "
            "WHERE case_id = ?1 AND outcome NOT NULL ORDER BY serial DESC) WHERE id = ?1",
            WHOLE(id), WHOLE(follow_up));
}

/* Reminders start afresh. `tellings` is 1 if the nurses need not be told now. */
static void restart_reminders(struct store *db, int64_t id, int tellings, int64_t now_s)
{
    SQL_RUN(db, "UPDATE cases SET tellings = ?2, told_s = ?3 WHERE id = ?1", WHOLE(id),
            WHOLE(tellings), WHOLE(now_s));
}

/*
 * Of one stretch: what is open, and what ended unseen. A level that has a row already gets another
 * only if a nurse has seen that row and must look again, as when a gateway reopens an alert.
 * Faults are the technician's, but for a blocked tube: it stops the oxygen, and no notice of a low
 * flow follows, since that is judged only while breathing is seen.
 */
static const char UNGATHERED_SQL[] =
    "SELECT person, id, level FROM ("
    "SELECT person, id, kind, level, seen_level, list_group, first_s "
    "FROM open_concerns WHERE stretch = ?1 AND is_gathered = 0 AND NOT is_silenced "
    "UNION ALL SELECT person, id, kind, level, seen_level, list_group, first_s "
    "FROM judged_concerns WHERE stretch = ?1 AND is_gathered = 0 AND NOT is_silenced AND has_ended "
    "AND seen_level < level) c WHERE (list_group <> 'equipment' OR kind = 'tube_blocked') "
    "AND NOT EXISTS (SELECT 1 FROM person_alerts a WHERE a.person = c.person AND concern = c.id "
    "AND a.level >= c.level AND (seen_level >= c.level OR ifnull(seen_s, closed_s) IS NULL)) "
    "ORDER BY first_s, id";

static void gather_concern(struct store *db, int64_t person, int64_t stretch, const char *concern,
                           int64_t level, int64_t now_s)
{
    int64_t earlier_level =
        SQL_NUMBER(db,
                   "SELECT level FROM person_alerts WHERE person = ?1 AND concern = ?2 "
                   "ORDER BY serial DESC",
                   WHOLE(person), TEXT(concern));
    int64_t raised_s = SQL_NUMBER(
        db,
        "SELECT min(?3, CASE WHEN level <= ?4 THEN ?3 WHEN level > 1 THEN told_s ELSE first_s END) "
        "FROM concerns WHERE stretch = ?1 AND id = ?2",
        WHOLE(stretch), TEXT(concern), WHOLE(now_s), WHOLE(earlier_level));
    int64_t id = open_case(db, person, NULL, raised_s);
    /* One that was acknowledged before it had a case, as in format 1, is that nurse's. */
    SQL_RUN(db,
            "INSERT INTO case_alerts SELECT ?3, c.stretch, c.id, level, ?4, title, list_group, ?5, "
            "(SELECT ifnull(max(serial), 0) FROM case_entries WHERE case_id = ?3), "
            "iif(seen_level >= level, max(?5, seen_s), NULL), "
            "iif(seen_level >= level, seen_by, NULL), is_urgent "
            "FROM concerns c, people p WHERE c.stretch = ?1 AND c.id = ?2 AND p.id = ?6",
            WHOLE(stretch), TEXT(concern), WHOLE(id),
            WHOLE(earlier_level > 0 && level > earlier_level), WHOLE(raised_s), WHOLE(person));
    SQL_RUN(db,
            "UPDATE cases SET owner = (SELECT name FROM case_alerts JOIN accounts "
            "ON name = seen_by WHERE case_alerts.rowid = last_insert_rowid()) "
            "WHERE id = ?1 AND owner IS NULL",
            WHOLE(id));
    settle(db, id);
    /* More news must not put off the escalation of what already waits. */
    if (!SQL_NUMBER(db,
                    "SELECT 1 FROM case_alerts a, case_alerts newest WHERE a.case_id = ?1 "
                    "AND newest.rowid = last_insert_rowid() AND a.rowid < newest.rowid "
                    "AND a.seen_s IS NULL AND a.is_urgent >= newest.is_urgent",
                    WHOLE(id)))
        restart_reminders(db, id, 0, now_s);
}

static void gather_concerns(struct store *db, int64_t now_s)
{
    int64_t stretch;
    while ((stretch = SQL_NUMBER(db, "SELECT stretch FROM concerns WHERE is_gathered = 0"))) {
        SQL_ROWS(rows, db, UNGATHERED_SQL, WHOLE(stretch));
        while (sql_next_row(&rows)) {
            int64_t person = sql_whole(&rows);
            const char *concern = sql_text(&rows);
            gather_concern(db, person, stretch, concern, sql_whole(&rows), now_s);
        }
        SQL_RUN(db, "UPDATE concerns SET is_gathered = 1 WHERE stretch = ?1 AND is_gathered = 0",
                WHOLE(stretch));
    }
}

/* A review is its planner's, unless it joins a case that is open. */
static void gather_reviews(struct store *db, int64_t now_s)
{
    SQL_ROWS(rows, db,
             "UPDATE case_entries SET is_review_waiting = 0 WHERE is_review_waiting "
             "AND next_s <= ?1 RETURNING (SELECT ifnull(joined_to, id) FROM people "
             "WHERE id = person), next_s, who",
             WHOLE(now_s));
    while (sql_next_row(&rows)) {
        int64_t person = sql_whole(&rows);
        struct case_entry entry = case_entry_new(ENTRY_REVIEW_DUE, "", sql_whole(&rows));
        int64_t id = open_case(db, person, sql_text(&rows), entry.time_s);
        case_entries_add(db, person, id, &entry);
        settle(db, id);
    }
}

void cases_gather(struct store *db, int64_t now_s)
{
    gather_concerns(db, now_s);
    gather_reviews(db, now_s);
}

struct case_state cases_state(struct store *db, int64_t person)
{
    struct case_state state = {0};
    SQL_ROWS(rows, db,
             "SELECT id, owner, due_s, closed_s, outcome, handed_s >= due_s, " HAS_UNSEEN ", "
             "(SELECT count(*) FROM case_alerts WHERE case_id = cases.id) + "
             "(SELECT count(*) + count(struck_s) FROM case_entries WHERE case_id = cases.id) "
             "FROM cases WHERE " OF_PERSON " ORDER BY id = ?2 DESC, closed_s DESC, id DESC",
             WHOLE(person), WHOLE(open_case_of(db, person)));
    if (!sql_next_row(&rows))
        return state;
    state.id = sql_whole(&rows);
    SQL_COPY(&rows, state.owner);
    state.due_s = sql_whole(&rows);
    state.closed_s = sql_whole(&rows);
    SQL_COPY(&rows, state.outcome);
    state.is_untaken = sql_whole(&rows);
    state.has_unseen = sql_whole(&rows) && !state.closed_s;
    state.changes = sql_whole(&rows);
    SQL_ROWS(contact, db,
             "SELECT time_s, type = 'reached' FROM standing_entries WHERE case_id = ?1 "
             "AND means NOT NULL ORDER BY serial DESC",
             WHOLE(state.id));
    if (sql_next_row(&contact)) {
        state.contact_s = sql_whole(&contact);
        state.was_reached = sql_whole(&contact);
    }
    return state;
}

void cases_see(struct store *db, int64_t person, bool only_rate_alerts, const char *who,
               int64_t now_s)
{
    SQL_RUN(db,
            "UPDATE case_alerts SET seen_s = ?3, seen_by = ?2 WHERE seen_s IS NULL "
            "AND (NOT ?4 OR (SELECT c.kind FROM concerns c "
            "WHERE c.stretch = case_alerts.stretch AND c.id = concern) IN (?5, ?6)) "
            "AND case_id IN (SELECT id FROM cases WHERE " OF_PERSON ")",
            WHOLE(person), TEXT(who), WHOLE(now_s), WHOLE(only_rate_alerts),
            TEXT(notice_types[NOTICE_LOW_RATE].key), TEXT(notice_types[NOTICE_RAISED_RATE].key));
    SQL_RUN(db,
            "UPDATE cases SET owner = ifnull(owner, (SELECT name FROM accounts WHERE name = ?2)) "
            "WHERE " OF_PERSON " AND +closed_s IS NULL",
            WHOLE(person), TEXT(who));
}

void cases_record(struct store *db, int64_t person, const struct case_entry *entry)
{
    bool needs_case = entry->type != ENTRY_NOTE || (entry->outcome && *entry->outcome);
    int64_t id =
        needs_case ? open_case(db, person, entry->who, entry->time_s) : open_case_of(db, person);
    bool was_unreached = SQL_NUMBER(db, "SELECT is_unreached FROM cases WHERE id = ?1", WHOLE(id));
    case_entries_add(db, person, id, entry);
    if (entry->owner)
        SQL_RUN(
            db,
            "UPDATE cases SET owner = (SELECT name FROM accounts WHERE name = ?2) WHERE id = ?1",
            WHOLE(id), TEXT(entry->owner));
    settle(db, id);
    bool starts_a_wait = entry->type == ENTRY_NO_ANSWER || entry->type == ENTRY_HANDED_OVER;
    if (entry->next_s)
        restart_reminders(db, id, 0, entry->time_s);
    else if (starts_a_wait && !was_unreached) /* more tries put nothing off */
        restart_reminders(db, id, 1, entry->time_s);
}

void cases_strike(struct store *db, int64_t serial, const char *who, const char *reason,
                  int64_t now_s)
{
    settle(db, SQL_NUMBER(db,
                          "UPDATE case_entries SET struck_s = ?2, struck_by = ?3, "
                          "struck_reason = ?4, is_review_waiting = 0 WHERE serial = ?1 "
                          "RETURNING case_id",
                          WHOLE(serial), WHOLE(now_s), TEXT(who), TEXT(reason)));
}

void cases_end_with_discharge(struct store *db, int64_t person, int64_t now_s)
{
    struct case_entry entry = case_entry_new(ENTRY_DISCHARGED, "", now_s);
    entry.outcome = case_outcomes[OUTCOME_DISCHARGED].key;
    while (open_case_of(db, person))
        cases_record(db, person, &entry);
    SQL_RUN(db, "UPDATE case_entries SET is_review_waiting = 0 WHERE " OF_PERSON, WHOLE(person));
}

/* They get a case of their own, and the one that they leave is as if they had not been made. */
static void take_back_entries(struct store *db, int64_t person)
{
    int64_t others;
    while ((others = SQL_NUMBER(db,
                                "SELECT case_id FROM case_entries WHERE " OF_PERSON
                                " AND case_id NOT NULL AND case_id NOT IN (" CASES_OF_PERSON ")",
                                WHOLE(person)))) {
        int64_t own = SQL_NUMBER(db,
                                 "INSERT INTO cases (person, owner, opened_s, due_s) SELECT ?1, "
                                 "owner, opened_s, due_s FROM cases WHERE id = ?2 RETURNING id",
                                 WHOLE(person), WHOLE(others));
        SQL_RUN(db, "UPDATE case_entries SET case_id = ?3 WHERE " OF_PERSON " AND case_id = ?2",
                WHOLE(person), WHOLE(others), WHOLE(own));
        settle(db, own);
        settle(db, others);
    }
}

static void give_up_alerts(struct store *db, int64_t person)
{
    SQL_ROWS(rows, db,
             "DELETE FROM case_alerts WHERE case_id IN (" CASES_OF_PERSON ") AND stretch NOT IN "
             "(SELECT id FROM stretches WHERE person = ?1) RETURNING case_id, stretch, concern",
             WHOLE(person));
    while (sql_next_row(&rows)) {
        int64_t id = sql_whole(&rows), stretch = sql_whole(&rows);
        SQL_RUN(db,
                "UPDATE concerns SET seen_level = 0, settled_level = 0, notified_level = 0, "
                "is_gathered = 0 WHERE stretch = ?1 AND id = ?2 AND (is_alert OR NOT has_ended)",
                WHOLE(stretch), TEXT(sql_text(&rows)));
        settle(db, id);
    }
}

/* Those with no alert, and no entry but notes that need no case. The notes stay. */
static void drop_empty_cases(struct store *db, int64_t person)
{
    SQL_ROWS(rows, db,
             CASES_OF_PERSON " AND NOT EXISTS (SELECT 1 FROM case_alerts WHERE case_id = cases.id "
                             "UNION ALL SELECT 1 FROM case_entries WHERE case_id = cases.id "
                             "AND (type <> 'note' OR ifnull(outcome, next_s) NOT NULL))",
             WHOLE(person));
    while (sql_next_row(&rows)) {
        int64_t id = sql_whole(&rows);
        SQL_RUN(db, "UPDATE case_entries SET case_id = NULL WHERE case_id = ?1", WHOLE(id));
        SQL_RUN(db, "DELETE FROM cases WHERE id = ?1", WHOLE(id));
    }
}

void cases_part(struct store *db, int64_t person, int64_t other)
{
    take_back_entries(db, person);
    take_back_entries(db, other);
    give_up_alerts(db, person);
    give_up_alerts(db, other);
    drop_empty_cases(db, person);
    drop_empty_cases(db, other);
}
