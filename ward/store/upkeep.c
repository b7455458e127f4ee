#include "ward/store/upkeep.h"

#include "base/civil.h"
#include "trend/slot.h"
#include "ward/notify/backlog.h"
#include "ward/store/losses.h"
#include "ward/store/records.h"

/* Few enough that requests wait only for milliseconds. */
enum {
    PATIENTS_AT_ONCE = 50
};

#define THESE "person > ?1 AND person <= ?2"
#define OF_THESE " WHERE stretch IN (SELECT id FROM stretches WHERE " THESE ") AND "

static void expire_people(struct store *db, int64_t after, int64_t last, int64_t before_s)
{
    static const char *const statements[] = {
        "DELETE FROM hours" OF_THESE "start_s < ?3",
        "DELETE FROM nights" OF_THESE "start_s < ?3",
        "DELETE FROM shutter_tests" OF_THESE "time_s < ?3",
        "DELETE FROM events" OF_THESE "time_s < ?3",
        "DELETE FROM commands WHERE " THESE " AND time_s < ?3",
        "DELETE FROM cases WHERE " THESE " AND closed_s < ?3 AND NOT EXISTS "
        "(SELECT 1 FROM case_entries WHERE case_id = cases.id AND is_review_waiting)",
        "DELETE FROM case_entries WHERE " THESE " AND time_s < ?3 AND case_id IS NULL "
        "AND NOT is_review_waiting",
        "DELETE FROM pauses WHERE " THESE " AND end_s < ?3",
        "DELETE FROM concerns" OF_THESE "last_s < ?3 AND (stretch, id) NOT IN "
        "(SELECT stretch, id FROM open_concerns WHERE " THESE ")",
        "DELETE FROM people WHERE id > ?1 AND id <= ?2 AND discharged_s NOT NULL "
        "AND joined_to IS NULL AND (stretch NOT NULL OR discharged_s < ?3) "
        "AND NOT EXISTS (SELECT 1 FROM stretches s JOIN gateways g ON g.id = s.gateway "
        "WHERE person = people.id AND (last_s >= ?3 OR "
        "(g.stretch = s.id AND secret NOT NULL AND ended_s IS NULL)))",
    };
    SQL_RUN(db, "DELETE FROM slots" OF_THESE "number < ?3", WHOLE(after), WHOLE(last),
            WHOLE(slot_number((struct slot_id){civil_local_day(before_s, NULL), SLOT_NIGHT})));
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        SQL_RUN(db, statements[i], WHOLE(after), WHOLE(last), WHOLE(before_s));
}

bool upkeep_expire(struct store *db, const struct ward_settings *settings, int64_t now_s,
                   int64_t *patient, struct error *error)
{
    store_begin(db);
    int64_t after = *patient;
    *patient = SQL_NUMBER(
        db, "SELECT max(id) FROM (SELECT id FROM people WHERE id > ?1 ORDER BY id LIMIT ?2)",
        WHOLE(after), WHOLE(PATIENTS_AT_ONCE));
    expire_people(db, after, *patient, now_s - (int64_t)settings->keep_days * DAY_S);
    if (after == 0) {
        backlog_expire(db, now_s);
        losses_expire(db, now_s);
        SQL_RUN(db, "DELETE FROM sessions WHERE expires_s <= ?1", WHOLE(now_s));
        SQL_RUN(db, "DELETE FROM audit WHERE time_s < ?1",
                WHOLE(now_s - (int64_t)settings->keep_log_days * DAY_S));
    }
    return store_commit(db, error) == STORE_OK;
}

struct gateway_id upkeep_find_keeper(struct store *db, int64_t person)
{
    struct gateway_id keeper = {""};
    SQL_ROWS(rows, db,
             "SELECT g.id FROM stretches s JOIN gateways g ON g.stretch = s.id WHERE person = ?1 "
             "AND secret NOT NULL",
             WHOLE(person));
    if (sql_next_row(&rows))
        SQL_COPY(&rows, keeper.text);
    return keeper;
}

static bool check_can_erase(struct store *db, const struct audit_entry *entry, struct error *error)
{
    struct ward_record record;
    if (!records_load(db, entry->patient, &record))
        return FAIL(error, "there is no patient %lld; see breathd-ward patients",
                    (long long)entry->patient);
    if (record.joined_to)
        return FAIL(error, "patient %lld was joined to patient %lld; erase that one, and both go",
                    (long long)entry->patient, (long long)record.joined_to);
    struct gateway_id keeper = upkeep_find_keeper(db, entry->patient);
    if (*keeper.text)
        return FAIL(
            error,
            "patient %lld is still monitored, or a gateway still keeps their record, so they "
            "would be back with its next message; "
            "first run 'breathctl new-patient' on the gateway, or 'breathd-ward revoke %s'",
            (long long)entry->patient, keeper.text);
    return true;
}

void upkeep_delete_patient(struct store *db, const struct audit_entry *entry)
{
    SQL_RUN(db, "DELETE FROM people WHERE id = ?1", WHOLE(entry->patient));
    SQL_RUN(db, "DELETE FROM searches"); /* any of them may be the name */
    SQL_RUN(db, "UPDATE service SET has_erased = 1");
    audit_add(db, entry);
}

bool upkeep_empty_log(struct store *db)
{
    if (!SQL_NUMBER(db, "SELECT has_erased FROM service"))
        return true;
    SQL_RUN(db,
            "UPDATE service SET has_erased = 0"); /* first, so that no later erasing is missed */
    bool is_busy = SQL_NUMBER(db, "PRAGMA wal_checkpoint(TRUNCATE)");
    if (is_busy)
        SQL_RUN(db, "UPDATE service SET has_erased = 1");
    return !is_busy;
}

bool upkeep_erase(struct store *db, const struct audit_entry *entry, struct error *error)
{
    store_begin(db);
    bool can_erase = check_can_erase(db, entry, error);
    if (can_erase)
        upkeep_delete_patient(db, entry);
    if (store_commit(db, error) != STORE_OK || !can_erase)
        return false;
    bool is_empty = upkeep_empty_log(db);
    return store_check(db, error) &&
           (is_empty || FAIL(error, "the patient is erased, but SQLite's log was in use and may "
                                    "hold a copy; the running ward empties it as soon as it can"));
}
