#include "ward/store/people.h"

#include "ward/store/cases.h"
#include "ward/store/pauses.h"
#include "ward/store/stretches.h"

#define DETAILS \
    "name, identifier, birth_date, phone, address, carer, carer_phone, gp, gp_phone, note"

int64_t people_admit(struct store *db, const struct person *person, int64_t now_s)
{
    int64_t number = SQL_NUMBER(db, "INSERT INTO people DEFAULT VALUES RETURNING id");
    people_save(db, number, person, now_s);
    return number;
}

void people_save(struct store *db, int64_t number, const struct person *person, int64_t now_s)
{
    struct sql_value values[PERSON_FIELDS + 3] = {WHOLE(number), WHOLE(now_s)};
    for (int field = 0; field < PERSON_FIELDS; field++)
        values[2 + field] = TEXT(*person->texts[field] ? person->texts[field] : NULL);
    sql_run(db,
            "UPDATE people SET admitted_s = ifnull(admitted_s, ?2), (" DETAILS ") = "
            "(?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12) WHERE id = ?1",
            values);
}

bool people_load(struct store *db, int64_t number, struct person *person)
{
    SQL_ROWS(rows, db, "SELECT " DETAILS " FROM people WHERE id = ?1", WHOLE(number));
    if (!sql_next_row(&rows))
        return false;
    for (int field = 0; field < PERSON_FIELDS; field++)
        SQL_COPY(&rows, person->texts[field]);
    return true;
}

int64_t people_find_alike(struct store *db, const struct person *person, int64_t self,
                          int64_t after)
{
    return SQL_NUMBER(
        db,
        "SELECT min(+id) FROM people WHERE +id > ?1 AND +id <> ?5 AND joined_to IS NULL AND id IN ("
        "SELECT person FROM list_rows WHERE identifier_key = nullif(?2, '') UNION "
        "SELECT person FROM list_rows JOIN people p ON p.id = person "
        "WHERE name_key = nullif(?3, '') AND ?4 IN ('', ifnull(p.birth_date, ?4)))",
        WHOLE(after), TEXT(identifier_key(person->texts[PERSON_IDENTIFIER]).text),
        TEXT(name_key(person->texts[PERSON_NAME]).text), TEXT(person->texts[PERSON_BIRTH_DATE]),
        WHOLE(self));
}

size_t people_search(struct store *db, const struct search *search, int64_t self, int64_t *found,
                     size_t most)
{
    SQL_ROWS(rows, db,
             "SELECT words, person FROM list_rows WHERE first_group NOT NULL AND person <> ?1",
             WHOLE(self));
    size_t count = 0;
    while (count < most && sql_next_row(&rows))
        if (search_finds(search, sql_text(&rows)))
            found[count++] = sql_whole(&rows);
    return count;
}

int64_t people_next_joined(struct store *db, int64_t number, int64_t after)
{
    return SQL_NUMBER(db, "SELECT min(+id) FROM people WHERE joined_to = ?1 AND +id > ?2",
                      WHOLE(number), WHOLE(after));
}

void people_note_change(struct store *db, int64_t number, const char *type, const char *who,
                        const char *sentence, const char *note, int64_t now_s)
{
    SQL_RUN(db,
            "INSERT INTO commands (person, type, who, sentence, note, time_s, state) "
            "VALUES (?1, ?2, ?3, ?4, ?5, ?6, 'local')",
            WHOLE(number), TEXT(type), TEXT(who), TEXT(sentence), TEXT(note), WHOLE(now_s));
}

void people_take_off_list(struct store *db, int64_t number, const char *reason, int64_t now_s)
{
    stretches_stop_awaiting(db, number);
    pauses_end(db, number, now_s);
    cases_end_with_discharge(db, number, now_s);
    SQL_RUN(db,
            "UPDATE people SET discharged_s = ?2, discharge_reason = ?3, is_end_seen = 1 "
            "WHERE id = ?1",
            WHOLE(number), WHOLE(now_s), TEXT(reason));
}

void people_discharge(struct store *db, int64_t number, const char *reason, int64_t now_s)
{
    stretches_detach(db, number, now_s);
    people_take_off_list(db, number, reason, now_s);
}

void people_readmit(struct store *db, int64_t number)
{
    SQL_RUN(db, "UPDATE people SET discharged_s = NULL, discharge_reason = NULL WHERE id = ?1",
            WHOLE(number));
}

struct person_key people_discharge_reason(struct store *db, int64_t number)
{
    struct person_key reason = {""};
    SQL_ROWS(rows, db, "SELECT discharge_reason FROM people WHERE id = ?1", WHOLE(number));
    if (sql_next_row(&rows))
        SQL_COPY(&rows, reason.text);
    return reason;
}
