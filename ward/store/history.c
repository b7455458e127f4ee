#include "ward/store/history.h"

#include "base/memory.h"
#include "trend/timeline.h"
#include "ward/store/case_entries.h"

void history_take(struct store *db, int64_t stretch, const struct incoming *message,
                  const struct mention *mention)
{
    const char *stage = !mention->is_open ? "ended" : mention->level > 1 ? "escalated" : "opened";
    const json_t *verdict = mention->is_open ? json_object_get(message->data, "verdict") : NULL;
    const json_t *action = json_object_get(message->data, "action");
    SQL_RUN(db,
            "REPLACE INTO events SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, substr(?9, 1, 120), "
            "substr(?10, 1, 60), ?11, ?12, substr(?13, 1, 100), substr(?14, 1, 1000) WHERE NOT "
            "EXISTS (SELECT 1 FROM events WHERE stretch = ?1 AND id = ?2 AND stamp >= ?3)",
            WHOLE(stretch), TEXT(message->id), TEXT(message->stamp.text), WHOLE(message->time_s),
            TEXT(message->type), TEXT(message->topic), TEXT(message->sentence),
            TEXT(mention->id ? stage : NULL), TEXT(mention->is_unknown ? NULL : mention->title),
            TEXT(mention->group), TEXT(mention->is_open ? mention->id : NULL),
            WHOLE(incoming_slot_number(verdict)), TEXT(json_get_text(action, "by")),
            TEXT(json_get_text(action, "note")));
}

/*
 * A gateway tells of a command from the ward as it does of its own actions. That is shown once. Of
 * what a gateway said after it was detached, only what nurses were shown is kept in sight.
 */
static const char HISTORY_SQL[] =
    "SELECT time_s, type, topic, sentence, stage, title, list_group, who, note, '', '', 0, "
    "0, stamp AS place "
    "FROM stretches s JOIN events e ON e.stretch = s.id WHERE person = ?1 "
    "AND (ended_s IS NULL OR time_s < ended_s OR list_group IN ('breathing', 'other')) "
    "AND NOT EXISTS (SELECT 1 FROM commands c WHERE c.stretch = s.id "
    "AND c.who = e.who AND c.note = e.note "
    "AND (state = 'pending' OR (state = 'applied' AND abs(result_s - e.time_s) < 60)) "
    "AND CASE e.type WHEN 'action.ack' THEN c.type = 'acknowledge' "
    "WHEN 'action.limits' THEN c.type IN ('set_limits', 'set_prescription') "
    "WHEN 'action.prescription' THEN c.type = 'set_prescription' "
    "WHEN 'action.handover' THEN c.type = 'hand_over' ELSE e.type = 'action.' || c.type END) "
    "UNION ALL SELECT time_s, type, '', sentence, '', '', '', who, note, state, result, result_s, "
    "0, format('c%012d', serial) FROM commands c WHERE " OF_PERSON " "
    "AND NOT EXISTS (SELECT 1 FROM case_entries WHERE command = c.serial) "
    "UNION ALL SELECT e.time_s, '', '', '', '', '', '', '', '', state, result, result_s, e.serial, "
    "format('e%012d', e.serial) FROM (SELECT * FROM case_entries WHERE " OF_PERSON ") e "
    "LEFT JOIN commands c ON c.serial = command "
    "ORDER BY time_s DESC, place DESC LIMIT ?2";

void history_visit(struct store *db, int64_t person, int max_entries, history_visitor *visit,
                   void *context)
{
    SQL_ROWS(rows, db, HISTORY_SQL, WHOLE(person), WHOLE(max_entries));
    while (sql_next_row(&rows)) {
        struct history_entry entry = {.time_s = sql_whole(&rows)};
        const char **texts[] = {&entry.type,  &entry.topic, &entry.sentence, &entry.stage,
                                &entry.title, &entry.group, &entry.who,      &entry.note,
                                &entry.state, &entry.result};
        for (size_t i = 0; i < COUNT_OF(texts); i++)
            *texts[i] = sql_text(&rows);
        entry.result_s = sql_whole(&rows);
        entry.case_entry = sql_whole(&rows);
        visit(&entry, context);
    }
}

void history_add_rebaselines(struct store *db, int64_t person, struct timeline *timeline)
{
    SQL_ROWS(rows, db,
             "SELECT time_s FROM stretches s JOIN events ON stretch = s.id WHERE person = ?1 "
             "AND type = 'action.rebaseline' ORDER BY time_s",
             WHOLE(person));
    while (sql_next_row(&rows)) {
        struct action action = {sql_whole(&rows), ACTION_REBASELINE};
        timeline->actions = memory_grow(timeline->actions, timeline->action_count, sizeof action);
        timeline->actions[timeline->action_count++] = action;
    }
}
