#include "storage/forget.h"

#include "sql/sql.h"
#include "storage/news.h"
#include "trend/slot.h"

/* The start of the oldest slot to keep; 0 while there are no more than that. */
static int64_t cutoff_s(struct store *store, int days)
{
    return SQL_NUMBER(store, "SELECT start_s FROM slots ORDER BY number DESC LIMIT 1 OFFSET ?1",
                      WHOLE((int64_t)days * SLOT_KINDS - 1));
}

static void run_each(struct store *store, const char *const *statements, int64_t time_s)
{
    for (; *statements; statements++)
        SQL_RUN(store, *statements, WHOLE(time_s));
}

static void drop_entries_without_message(struct store *store)
{
    sql_script(store, "DELETE FROM outbox WHERE serial NOT IN (SELECT serial FROM messages)");
}

#define OLD_BOOTS "SELECT number FROM undated_boots WHERE not_after_s < ?1"

int store_prune(struct store *store, int phases_days, int history_days, int unsent_days)
{
    static const char *const details[] = {
        "DELETE FROM phases WHERE start_s < ?1",
        "DELETE FROM pap_reports WHERE night = 0 AND start_s < ?1",
        "DELETE FROM misdated WHERE found_s < ?1",
        "DELETE FROM undated_phases WHERE boot IN (" OLD_BOOTS ")",
        "DELETE FROM undated_pap_reports WHERE boot IN (" OLD_BOOTS ")",
        "DELETE FROM undated_oximetry WHERE boot IN (" OLD_BOOTS ")",
        "DELETE FROM undated_boots WHERE not_after_s < ?1",
        NULL,
    };
    static const char *const history[] = {
        "DELETE FROM slots WHERE start_s < ?1",
        "DELETE FROM slot_values WHERE ?1 AND number < (SELECT min(number) FROM slots)",
        "DELETE FROM verdicts WHERE ?1 AND number < (SELECT min(number) FROM slots)",
        "DELETE FROM episodes WHERE ?1 AND NOT open AND number < (SELECT min(number) FROM slots)",
        "DELETE FROM pap_reports WHERE night = 1 AND start_s < ?1",
        "DELETE FROM shutter_tests WHERE time_s < ?1",
        "DELETE FROM actions WHERE time_s < ?1",
        NULL,
    };
    int64_t details_s = cutoff_s(store, phases_days);
    int64_t history_s = cutoff_s(store, history_days);
    int64_t unsent_s = cutoff_s(store, unsent_days);
    run_each(store, details, details_s);
    run_each(store, history, history_s);
    SQL_RUN(store,
            "DELETE FROM messages WHERE time_s < iif(topic = 'clinical', ?1, ?2) "
            "AND serial NOT IN (SELECT serial FROM outbox WHERE " UNDELIVERED ")",
            WHOLE(history_s), WHOLE(details_s));
    int unsent = SQL_RUN(store, "DELETE FROM messages WHERE topic = 'summary' AND time_s < ?1",
                         WHOLE(unsent_s));
    drop_entries_without_message(store);
    return unsent;
}

void store_rewind(struct store *store, int64_t now_s)
{
    static const char *const statements[] = {
        "INSERT INTO misdated SELECT 'phase', start_s, rate_bpm, ?1 FROM phases "
        "WHERE start_s >= ?1",
        "INSERT INTO misdated SELECT 'pap_report', start_s, rate_bpm, ?1 FROM pap_reports "
        "WHERE start_s >= ?1",
        "INSERT INTO misdated SELECT 'slot', start_s, rate_bpm, ?1 FROM slots "
        "WHERE end_s > ?1 AND rate_bpm IS NOT NULL",
        "DELETE FROM phases WHERE start_s >= ?1",
        "DELETE FROM open_rates WHERE start_s >= ?1",
        "DELETE FROM traces WHERE start_s >= ?1",
        /* A slot that is opened again gave up its readings when it ended, but has its phases. */
        "REPLACE INTO open_readings SELECT start_s, 'heart_rate_bpm', heart_rate_bpm FROM phases "
        "WHERE heart_rate_bpm NOT NULL "
        "AND start_s >= (SELECT min(start_s) FROM slots WHERE end_s > ?1)",
        "DELETE FROM open_readings WHERE time_s >= ?1",
        "DELETE FROM pap_reports WHERE start_s >= ?1",
        "DELETE FROM verdicts WHERE number IN (SELECT number FROM slots WHERE end_s > ?1 "
        "UNION SELECT number FROM open_slot WHERE start_s > ?1)",
        "DELETE FROM slots WHERE end_s > ?1",
        "DELETE FROM slot_values WHERE ?1 AND number NOT IN (SELECT number FROM slots)",
        "DELETE FROM messages WHERE topic = 'summary' AND time_s > ?1",
        NULL,
    };
    run_each(store, statements, now_s);
    drop_entries_without_message(store);
}

void store_erase(struct store *store)
{
    SQL_ROWS(script, store,
             "SELECT group_concat('DELETE FROM ' || name, ';') FROM "
             "sqlite_schema WHERE type = 'table' AND name <> 'notices'");
    if (sql_next_row(&script))
        sql_script(store, sql_text(&script));
}

bool store_scrub(struct store *store, struct error *error)
{
    sql_script(store, "VACUUM");
    if (store->code == SQLITE_OK)
        sql_note(store, sqlite3_wal_checkpoint_v2(store->db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL,
                                                  NULL));
    return store_check(store, error);
}
