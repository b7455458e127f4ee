/*
 * Messages may come in any order, and more than once. So whatever they set is either a row with a
 * key of its own, or a value kept beside the stamp of its message (see incoming.h) and replaced
 * only by one with a greater stamp. Nothing is counted up.
 */
#include "ward/store/tables.h"

enum {
    APPLICATION_ID = 0x62726477, /* "brdw" */
    FORMAT = 1,
};

static const char ACCESS_TABLES[] =
    "CREATE TABLE accounts (name TEXT PRIMARY KEY COLLATE NOCASE, role TEXT NOT NULL,"
    "  hash TEXT NOT NULL);"
    "CREATE TABLE sessions (digest TEXT PRIMARY KEY,"
    "  account TEXT NOT NULL COLLATE NOCASE REFERENCES accounts ON DELETE CASCADE,"
    "  csrf TEXT NOT NULL, expires_s INTEGER NOT NULL);"
    "CREATE TABLE failed_sign_ins (time_s INTEGER, name_digest TEXT, address TEXT);"
    "CREATE TABLE audit (time_s INTEGER, who TEXT, address TEXT, what TEXT, patient INTEGER,"
    "  detail TEXT);"
    "CREATE INDEX audit_by_time ON audit (time_s);"
    /* A revoked gateway has no secret. `patient` is the record that it now keeps. */
    "CREATE TABLE gateways (id TEXT PRIMARY KEY, secret TEXT, enrolled_s INTEGER, heard_s INTEGER,"
    "  patient INTEGER REFERENCES patients ON DELETE SET NULL) WITHOUT ROWID;"
    "CREATE TABLE notifications (serial INTEGER PRIMARY KEY, channel INTEGER, time_s INTEGER,"
    "  body TEXT, failures INTEGER DEFAULT 0, retry_s INTEGER DEFAULT 0);";

/* All that the list needs of a patient is in one row here, and in their open concerns. */
static const char PATIENT_TABLE[] =
    "CREATE TABLE patients (id INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  gateway TEXT NOT NULL REFERENCES gateways, monitoring_id TEXT NOT NULL,"
    "  first_s INTEGER, last_s INTEGER, is_test_data INTEGER DEFAULT 0,"
    "  dated_sequence INTEGER DEFAULT -1, misdated_sequence INTEGER DEFAULT -1,"
    "  identity_stamp TEXT DEFAULT '', identifier TEXT, label TEXT, version TEXT,"
    "  status_stamp TEXT DEFAULT '', status_code TEXT, status_tone TEXT, status_headline TEXT,"
    "  status_sentence TEXT, status_until_s INTEGER,"
    "  summary_stamp TEXT DEFAULT '', summary TEXT, due_s INTEGER, prescribed_h REAL,"
    "  limits_stamp TEXT DEFAULT '', low_limit_bpm REAL, high_limit_bpm REAL,"
    "  rate_s INTEGER DEFAULT 0, rate_stamp TEXT DEFAULT '', change_share REAL,"
    "  setup_stamp TEXT DEFAULT '', setup_failure TEXT,"
    /* The newest summary with no episode open, and the newest status that was stable. */
    "  no_episode_stamp TEXT DEFAULT '', stable_stamp TEXT DEFAULT '',"
    /* The newest acknowledgement that the gateway told of, and the newest made on a page. */
    "  ack_stamp TEXT DEFAULT '', ack_s INTEGER DEFAULT 0, ack_by TEXT,"
    "  seen_s INTEGER DEFAULT 0, seen_by TEXT,"
    "  is_status_seen INTEGER DEFAULT 0, is_status_notified INTEGER DEFAULT 0,"
    "  is_end_seen INTEGER DEFAULT 0, is_removed INTEGER DEFAULT 0, overdue_notified_s INTEGER "
    "DEFAULT 0,"
    "  UNIQUE (gateway, monitoring_id));"
    "CREATE INDEX patients_to_watch ON patients (due_s) WHERE due_s > overdue_notified_s;"
    "CREATE INDEX statuses_to_pass_on ON patients (id) WHERE " STATUS_TO_PASS_ON ";";

#define OF_PATIENT "patient INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE, "

static const char HISTORY_TABLES[] =
    "CREATE TABLE slots (" OF_PATIENT "number INTEGER, stamp TEXT, start_s INTEGER, end_s INTEGER,"
    "  start_min INTEGER, rate_bpm REAL, heart_rate_bpm REAL, off_h REAL, idle_h REAL,"
    "  in_use_h REAL, unusable_h REAL, purity_percent REAL, lowest_purity_percent REAL,"
    "  flow_l_min REAL, alarm_bits INTEGER, baseline_bpm REAL, threshold_bpm REAL,"
    "  in_episode INTEGER, PRIMARY KEY (patient, number)) WITHOUT ROWID;"
    "CREATE TABLE nights (" OF_PATIENT "start_s INTEGER, stamp TEXT, end_s INTEGER,"
    "  observed_h REAL, apneas REAL, hypopneas REAL, leak_l_s REAL,"
    "  PRIMARY KEY (patient, start_s)) WITHOUT ROWID;"
    "CREATE TABLE shutter_tests (" OF_PATIENT "time_s INTEGER, stamp TEXT, resistance_pa_s_l REAL,"
    "  compliance_l_pa REAL, PRIMARY KEY (patient, time_s)) WITHOUT ROWID;"
    /* `concern` is set in a message that opens one or makes it worse. */
    "CREATE TABLE events (" OF_PATIENT "id TEXT, stamp TEXT, time_s INTEGER, type TEXT, topic TEXT,"
    "  sentence TEXT, concern TEXT, alert_slot INTEGER, who TEXT, note TEXT,"
    "  PRIMARY KEY (patient, id)) WITHOUT ROWID;"
    /* What nurses did. The body is what the gateway is sent, unless the state is 'local'. */
    "CREATE TABLE commands (serial INTEGER PRIMARY KEY, " OF_PATIENT "id TEXT UNIQUE, type TEXT,"
    "  time_s INTEGER, who TEXT, note TEXT, low_bpm REAL, high_bpm REAL, body TEXT, state TEXT,"
    "  result_s INTEGER, result TEXT);"
    "CREATE INDEX commands_of_patient ON commands (patient);"
    "CREATE INDEX commands_pending ON commands (patient) WHERE state = 'pending';";

#define ALERT_NOT_SEEN "kind IN (0, 1, 3) AND seen_level < level"

/*
 * The kinds are those of record.h. A concern normally ends with a message of its own. In case that
 * is lost, it also ends when a later summary or status shows that it is no longer open. What was
 * told after the next summary was due is later than any summary, whatever the stamps say.
 */
static const char CONCERN_TABLES[] =
    "CREATE TABLE concerns (" OF_PATIENT "id TEXT, level INTEGER, has_ended INTEGER,"
    "  last_stamp TEXT, last_s INTEGER, news_stamp TEXT, told_s INTEGER, kind INTEGER,"
    "  sentence TEXT, remedy TEXT, seen_level INTEGER DEFAULT 0, notified_level INTEGER DEFAULT 0,"
    "  PRIMARY KEY (patient, id)) WITHOUT ROWID;"
    "CREATE INDEX concerns_not_ended ON concerns (patient) WHERE has_ended = 0;"
    "CREATE VIEW open_concerns AS SELECT c.*, is_test_data,"
    /* Whoever has a shell on the gateway may be no nurse, so they settle only faults. */
    "  seen_level >= level OR (kind = 5 AND ack_stamp > substr(news_stamp, 3)) AS is_seen"
    "  FROM concerns c INDEXED BY concerns_not_ended CROSS JOIN patients p ON p.id = c.patient"
    "  WHERE has_ended = 0 AND iif(kind IN (2, 4, 6), seen_level = 0, c.last_s > due_s OR"
    "  last_stamp >= max(stable_stamp, CASE kind WHEN 1 THEN no_episode_stamp"
    "  WHEN 5 THEN summary_stamp ELSE '' END));"
    /* Alerts on breathing that ended before a nurse saw them, as during an outage. */
    "CREATE INDEX alerts_not_seen ON concerns (patient) WHERE " ALERT_NOT_SEEN ";"
    "CREATE VIEW missed_alerts AS SELECT m.*, is_test_data"
    "  FROM concerns m INDEXED BY alerts_not_seen CROSS JOIN patients p ON p.id = m.patient"
    "  WHERE " ALERT_NOT_SEEN " AND NOT EXISTS"
    "  (SELECT 1 FROM open_concerns o WHERE o.patient = m.patient AND o.id = m.id);";

static void create_tables(struct db *db)
{
    char marks[96];
    snprintf(marks, sizeof marks, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             APPLICATION_ID, FORMAT);
    const char *const scripts[] = {ACCESS_TABLES, PATIENT_TABLE, HISTORY_TABLES, CONCERN_TABLES,
                                   marks};
    for (size_t i = 0; i < COUNT_OF(scripts); i++)
        db_script(db, scripts[i]);
}

struct db *tables_open(const char *path, struct error *error)
{
    AUTO(db_close) struct db *db = db_open(path, error);
    if (!db)
        return NULL;
    db_begin(db);
    if (DB_NUMBER(db, "SELECT count(*) FROM sqlite_schema") == 0)
        create_tables(db);
    int64_t application = DB_NUMBER(db, "PRAGMA application_id");
    int64_t format = DB_NUMBER(db, "PRAGMA user_version");
    if (!db_commit(db, error))
        return NULL;
    if (application != APPLICATION_ID)
        error_set(error, "%s: not a database of breathd-ward", path);
    else if (format != FORMAT)
        error_set(error, "%s: format %lld needs a newer breathd-ward", path, (long long)format);
    else
        return TAKE(db);
    return NULL;
}
