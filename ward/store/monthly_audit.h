/* How the service did in one month: its alerts, its admissions and each patient's share. */
#pragma once

#include "sql/sql.h"

struct audit_month {
    int32_t first_day, end_day; /* the day after its last */
    int64_t counted_s;          /* its start, or the later time from which the ward has all cases */
};

/* The month that has that day. What is older than `kept_from_s` may have been deleted. */
struct audit_month audit_month_of(struct store *db, int32_t day, int64_t kept_from_s);

enum audit_table_id {
    AUDIT_ALERTS,
    AUDIT_ADMISSIONS,
    AUDIT_PATIENTS,
    AUDIT_TABLES,
};

enum audit_cell {
    CELL_TEXT,
    CELL_NUMBER,
    CELL_YES_NO,
    CELL_TIME,
    CELL_DATE,
    CELL_MINUTES,
    CELL_OUTCOME,
};

struct audit_column {
    const char *key;   /* in CSV; NULL ends the list */
    const char *title; /* NULL if the page leaves it out */
    enum audit_cell cell;
};

struct audit_table {
    const char *key, *title;
    const char *method;
    const struct audit_column *columns;
};

extern const struct audit_table audit_tables[AUDIT_TABLES];

/* Each row has the patient's number, identifier and name, whether simulated, then the columns. */
MUST_CHECK struct sql_rows audit_query(struct store *db, const struct audit_month *month,
                                       enum audit_table_id id);

/* Of the alerts with one title. One that gets worse is counted once. NAN is not known. */
struct alert_totals {
    char title[128];
    int alerts, seen, reached, closed, acted_on;
    double median_seen_min, median_reached_min;
};

struct audit_totals {
    struct alert_totals *kinds; /* the last is of all together */
    size_t kind_count;
    int admissions, admissions_with_alert;
    int admissions_with_alert_that_day; /* of those, with none on the days before */
    int patients;
    double data_days, staff_min;
    bool has_test_data;
};

MUST_CHECK struct audit_totals audit_totals_of(struct store *db, const struct audit_month *month);
void audit_totals_finish(struct audit_totals *totals);
