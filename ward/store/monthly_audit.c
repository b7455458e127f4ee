#include "ward/store/monthly_audit.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/stats.h"
#include "ward/contact.h"

struct audit_month audit_month_of(struct store *db, int32_t day, int64_t kept_from_s)
{
    struct civil_date date = civil_date(day);
    struct audit_month month = {
        civil_day((struct civil_date){date.year, date.month, 1}),
        civil_day((struct civil_date){date.year + date.month / 12, date.month % 12 + 1, 1}),
    };
    month.counted_s = SQL_NUMBER(db, "SELECT max(time_s, ?1, ?2) FROM cases_began",
                                 WHOLE(civil_local_time(month.first_day, 0)), WHOLE(kept_from_s));
    return month;
}

/* clang-format off */

/* ?1 and ?2 are the first day that is counted and the day after the last; ?3 and ?4 are times. */
#define WITH(tables) "WITH month AS (SELECT ?1, ?2, ?3, ?4), " tables " "
#define WHO "p.id, p.identifier, p.name, (SELECT is_test_data FROM stretches WHERE id = p.stretch)"
#define LOCAL_DAY(time) "unixepoch(" time ", 'unixepoch', 'localtime') / 86400"

#define DAYS_WITH_DATA(first_day, end_day) \
    "(SELECT count(DISTINCT number / 3) FROM person_slots WHERE person = p.id " \
    "    AND number >= 3 * (" first_day ") AND number < 3 * (" end_day ") " \
    "    AND (rate_bpm NOT NULL OR in_use_h > 0))"

#define ALERTS \
    "alerts AS (SELECT *, (seen_s - raised_s) / 60.0 AS seen_min, " \
    "    ((SELECT min(time_s) FROM standing_entries WHERE case_id = a.case_id " \
    "        AND serial > after_entry AND time_s >= raised_s AND type = 'reached') " \
    "        - raised_s) / 60.0 AS reached_min " \
    "    FROM person_alerts a WHERE raised_s >= ?3 AND raised_s < ?4)"

/* The same stay is often both a pause and an outcome, or the outcome of two cases. */
#define ADMISSIONS \
    "told AS (SELECT ifnull(joined_to, p.id) AS person, day, last_day, is_pause FROM (" \
    "    SELECT person, first_day AS day, back_day AS last_day, true AS is_pause " \
    "        FROM pauses WHERE reason = 'hospital' AND state <> 'planned' " \
    "    UNION SELECT person, " LOCAL_DAY("closed_s") ", " LOCAL_DAY("closed_s") ", false " \
    "        FROM cases WHERE outcome = 'admitted') " \
    "    JOIN people p ON p.id = person), " \
    "admissions AS (SELECT DISTINCT person, day, " \
    "    (SELECT min(raised_s) FROM person_alerts WHERE person = t.person " \
    "        AND list_group = 'breathing' " \
    "        AND " LOCAL_DAY("raised_s") " BETWEEN day - 7 AND day) AS alert_s " \
    "    FROM told t WHERE day >= ?1 AND day < ?2 AND NOT EXISTS (" \
    "        SELECT 1 FROM told o WHERE o.person = t.person AND CASE " \
    "        WHEN o.is_pause > t.is_pause THEN t.day BETWEEN o.day - 7 AND o.last_day + 7 " \
    "        WHEN o.is_pause = t.is_pause " \
    "            THEN t.day BETWEEN o.day + 1 AND o.last_day + iif(t.is_pause, 1, 7) END))"

#define PATIENTS \
    "patients AS MATERIALIZED (SELECT p.id AS person, " DAYS_WITH_DATA("?1", "?2") " AS days, " \
    "    (SELECT count(*) FROM person_alerts WHERE person = p.id " \
    "        AND +raised_s >= ?3 AND +raised_s < ?4 AND NOT is_escalation) AS alerts, " \
    "    total(e.type = 'reached') AS contacts, total(e.type = 'no_answer') AS unanswered, " \
    "    sum(e.minutes) AS minutes " \
    "    FROM people p JOIN people r ON r.id = p.id OR r.joined_to = p.id " \
    "    LEFT JOIN standing_entries e ON e.person = r.id AND time_s >= ?3 AND time_s < ?4 " \
    "    WHERE p.joined_to IS NULL GROUP BY p.id " \
    "    HAVING days + alerts + count(e.serial) > 0 OR (p.discharged_s IS NULL " \
    "        AND EXISTS (SELECT 1 FROM stretches WHERE person = p.id AND first_s < ?4)))"

static const char *const QUERIES[AUDIT_TABLES] = {
    [AUDIT_ALERTS] = WITH(ALERTS)
        "SELECT " WHO ", case_id, raised_s, title, iif(is_escalation, 'got worse', 'new'), "
        "a.seen_by, seen_min, reached_min, closed_s, outcome "
        "FROM alerts a JOIN people p ON p.id = person ORDER BY raised_s, serial",
    [AUDIT_ADMISSIONS] = WITH(ADMISSIONS)
        "SELECT " WHO ", day, alert_s NOT NULL, alert_s, " DAYS_WITH_DATA("day - 7", "day") " "
        "FROM admissions a JOIN people p ON p.id = a.person ORDER BY day, p.id",
    [AUDIT_PATIENTS] = WITH(PATIENTS)
        "SELECT " WHO ", days, alerts, contacts, unanswered, minutes FROM patients "
        "JOIN people p ON p.id = patients.person ORDER BY minutes DESC, alerts DESC, p.id",
};

static const char TOTALS_SQL[] = WITH(ADMISSIONS ", " PATIENTS)
    "SELECT * FROM "
    "(SELECT count(*), count(alert_s), sum(" LOCAL_DAY("alert_s") " = day) FROM admissions), "
    "(SELECT count(*), total(days), sum(minutes), "
    "    max((SELECT max(is_test_data) FROM stretches s WHERE s.person = patients.person)) "
    "    FROM patients)";

/* clang-format on */

const struct audit_table audit_tables[AUDIT_TABLES] = {
    [AUDIT_ALERTS] =
        {"alerts", "Each alert",
         "Times count from when the gateway raised the alert, day and night. A contact is one in "
         "which the patient was reached. Alerts of one case share its outcome.",
         (const struct audit_column[]){{"case", NULL, CELL_NUMBER},
                                       {"raised", "Raised", CELL_TIME},
                                       {"alert", "Alert", CELL_TEXT},
                                       {"stage", "Stage", CELL_TEXT},
                                       {"seen_by", NULL, CELL_TEXT},
                                       {"seen_after_min", "Seen after", CELL_MINUTES},
                                       {"contact_after_min", "Contact after", CELL_MINUTES},
                                       {"closed", NULL, CELL_TIME},
                                       {"outcome", "Outcome", CELL_OUTCOME},
                                       {NULL}}},
    [AUDIT_ADMISSIONS] =
        {"admissions", "Admissions",
         "An admission is a pause for hospital. The outcome Admitted counts too, on the day it was "
         "given, unless there is such a pause within a week. Only breathing alerts count, raised "
         "on that day or in the seven before. One of that very day may have come too late. "
         "Admissions that nobody recorded are missing.",
         (const struct audit_column[]){
             {"date", "Date", CELL_DATE},
             {"alert_in_week_before", "Alert before", CELL_YES_NO},
             {"first_alert", "First alert", CELL_TIME},
             {"days_with_data_in_week_before", "Days with data, of 7", CELL_NUMBER},
             {NULL}}},
    [AUDIT_PATIENTS] =
        {"patients", "Each patient",
         "A day has data if a rate or some use was measured. Staff time is what nurses entered.",
         (const struct audit_column[]){{"days_with_data", "Days with data", CELL_NUMBER},
                                       {"alerts", "Alerts", CELL_NUMBER},
                                       {"contacts", "Reached", CELL_NUMBER},
                                       {"no_answer", "No answer", CELL_NUMBER},
                                       {"staff_min", "Staff time, min", CELL_NUMBER},
                                       {NULL}}},
};

static struct sql_rows query_month(struct store *db, const struct audit_month *month,
                                   const char *sql)
{
    return sql_query(db, SQL_WITH_VALUES(sql, WHOLE(civil_local_day(month->counted_s, NULL)),
                                         WHOLE(month->end_day), WHOLE(month->counted_s),
                                         WHOLE(civil_local_time(month->end_day, 0)), ));
}

struct sql_rows audit_query(struct store *db, const struct audit_month *month,
                            enum audit_table_id id)
{
    return query_month(db, month, QUERIES[id]);
}

/* The times of one kind, until their medians are taken. */
struct kind_tally {
    struct alert_totals totals;
    double *seen_min, *reached_min;
};

static void add_time(double **times, int *count, double minutes)
{
    if (isnan(minutes))
        return;
    *times = memory_grow(*times, (size_t)*count, sizeof **times);
    (*times)[(*count)++] = minutes;
}

static void add_alert(struct kind_tally *tally, double seen_min, double reached_min, int outcome)
{
    tally->totals.alerts++;
    add_time(&tally->seen_min, &tally->totals.seen, seen_min);
    add_time(&tally->reached_min, &tally->totals.reached, reached_min);
    tally->totals.closed += outcome >= 0;
    tally->totals.acted_on += outcome >= 0 && outcome < OUTCOME_NOTHING_WRONG;
}

static void end_kind(struct audit_totals *totals, struct kind_tally *tally)
{
    tally->totals.median_seen_min = stats_median(tally->seen_min, (size_t)tally->totals.seen);
    tally->totals.median_reached_min =
        stats_median(tally->reached_min, (size_t)tally->totals.reached);
    totals->kinds = memory_grow(totals->kinds, totals->kind_count, sizeof *totals->kinds);
    totals->kinds[totals->kind_count++] = tally->totals;
    free(tally->seen_min);
    free(tally->reached_min);
    *tally = (struct kind_tally){0};
}

static void total_alerts(struct store *db, const struct audit_month *month,
                         struct audit_totals *totals)
{
    struct kind_tally kind = {0}, all = {{"All"}};
    CLEANUP(sql_rows_finish)
    struct sql_rows rows =
        query_month(db, month,
                    WITH(ALERTS) "SELECT title, seen_min, reached_min, outcome FROM alerts "
                                 "WHERE NOT is_escalation ORDER BY title");
    while (sql_next_row(&rows)) {
        char title[sizeof kind.totals.title];
        SQL_COPY(&rows, title);
        if (kind.totals.alerts > 0 && strcmp(title, kind.totals.title) != 0)
            end_kind(totals, &kind);
        memcpy(kind.totals.title, title, sizeof title);
        double seen_min = sql_real(&rows);
        double reached_min = sql_real(&rows);
        int outcome = choice_find(case_outcomes, sql_text(&rows));
        add_alert(&kind, seen_min, reached_min, outcome);
        add_alert(&all, seen_min, reached_min, outcome);
    }
    if (kind.totals.alerts > 0)
        end_kind(totals, &kind);
    end_kind(totals, &all);
}

struct audit_totals audit_totals_of(struct store *db, const struct audit_month *month)
{
    struct audit_totals totals = {0};
    total_alerts(db, month, &totals);
    CLEANUP(sql_rows_finish) struct sql_rows rows = query_month(db, month, TOTALS_SQL);
    if (sql_next_row(&rows)) {
        totals.admissions = (int)sql_whole(&rows);
        totals.admissions_with_alert = (int)sql_whole(&rows);
        totals.admissions_with_alert_that_day = (int)sql_whole(&rows);
        totals.patients = (int)sql_whole(&rows);
        totals.data_days = sql_real(&rows);
        totals.staff_min = sql_real(&rows);
        totals.has_test_data = sql_whole(&rows);
    }
    return totals;
}

void audit_totals_finish(struct audit_totals *totals)
{
    free(totals->kinds);
}
