#include "ward/store/case_entries.h"

#define SELECT_ENTRIES                                                                           \
    "SELECT serial, type, time_s, who, means, note, outcome, minutes, spo2_percent, pulse_bpm, " \
    "flow_l_min, next_s, owner, command, case_id IS NULL OR outcome NOT NULL, struck_s, "        \
    "struck_by, struck_reason FROM case_entries WHERE " OF_PERSON

void case_entries_add(struct store *db, int64_t person, int64_t case_id,
                      const struct case_entry *entry)
{
    const double *numbers = entry->numbers;
    SQL_RUN(db,
            "INSERT INTO case_entries (person, case_id, command, time_s, who, type, means, note, "
            "minutes, spo2_percent, pulse_bpm, flow_l_min, outcome, next_s, owner, "
            "is_review_waiting) VALUES (?1, nullif(?2, 0), nullif(?3, 0), ?4, ?5, ?6, "
            "nullif(?7, ''), nullif(?8, ''), ?9, ?10, ?11, ?12, nullif(?13, ''), nullif(?14, 0), "
            "?15, ?14 > 0 AND (?2 = 0 OR ifnull(?13, '') <> ''))",
            WHOLE(person), WHOLE(case_id), WHOLE(entry->command), WHOLE(entry->time_s),
            TEXT(entry->who), TEXT(entry_types[entry->type].key), TEXT(entry->means),
            TEXT(entry->note), REAL(numbers[CONTACT_MINUTES]), REAL(numbers[CONTACT_SPO2]),
            REAL(numbers[CONTACT_PULSE]), REAL(numbers[CONTACT_FLOW]), TEXT(entry->outcome),
            WHOLE(entry->next_s), TEXT(entry->owner));
}

static bool visit_rows(struct sql_rows *rows, case_entry_visitor *visit, void *context)
{
    bool has_any = false;
    while (sql_next_row(rows)) {
        struct case_entry entry = {.serial = sql_whole(rows)};
        int type = choice_find(entry_types, sql_text(rows));
        entry.type = type < 0 ? ENTRY_NOTE : type;
        entry.time_s = sql_whole(rows);
        entry.who = sql_text(rows);
        entry.means = sql_text(rows);
        entry.note = sql_text(rows);
        entry.outcome = sql_text(rows);
        for (int i = 0; i < CONTACT_NUMBERS; i++)
            entry.numbers[i] = sql_real(rows);
        entry.next_s = sql_whole(rows);
        entry.owner = sql_text(rows);
        entry.command = sql_whole(rows);
        entry.is_review = sql_whole(rows);
        entry.struck_s = sql_whole(rows);
        entry.struck_by = sql_text(rows);
        entry.struck_reason = sql_text(rows);
        visit(&entry, context);
        has_any = true;
    }
    return has_any;
}

bool case_entries_visit_one(struct store *db, int64_t person, int64_t serial,
                            case_entry_visitor *visit, void *context)
{
    SQL_ROWS(rows, db, SELECT_ENTRIES " AND serial = ?2", WHOLE(person), WHOLE(serial));
    return visit_rows(&rows, visit, context);
}

void case_entries_visit_contacts(struct store *db, int64_t person, int64_t since_s,
                                 case_entry_visitor *visit, void *context)
{
    SQL_ROWS(rows, db,
             SELECT_ENTRIES " AND time_s >= ?2 AND struck_s IS NULL "
                            "AND (means NOT NULL OR outcome NOT NULL) ORDER BY serial DESC",
             WHOLE(person), WHOLE(since_s));
    visit_rows(&rows, visit, context);
}

void case_entries_visit_reviews(struct store *db, int64_t person, case_entry_visitor *visit,
                                void *context)
{
    SQL_ROWS(rows, db, SELECT_ENTRIES " AND +is_review_waiting ORDER BY +next_s", WHOLE(person));
    visit_rows(&rows, visit, context);
}
