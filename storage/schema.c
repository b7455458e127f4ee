#include "storage/schema.h"

enum {
    APPLICATION_ID = 0x62726474 /* "brdt" */
};

/* A slot's number is three times its days since 1970, plus 0 for night, 1 day or 2 evening. */
#define SLOT_KEY                                                \
    "  number INTEGER PRIMARY KEY,\n"                           \
    "  date TEXT AS (date(number / 3 * 86400, 'unixepoch')),\n" \
    "  slot TEXT AS (CASE number % 3 WHEN 0 THEN 'night' WHEN 1 THEN 'day' ELSE 'evening' END),\n"

/*
 * Entry N leads from version N to N + 1. A released entry never changes: add another, with a
 * fixture under tests/fixtures/. Times are Unix seconds, and an unknown value is NULL.
 */
static const char *const migrations[] = {
    "CREATE TABLE patient (\n"
    "  one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),\n"
    "  epoch TEXT NOT NULL, identifier TEXT NOT NULL, baseline_from_s INTEGER NOT NULL,\n"
    "  acknowledged_s INTEGER NOT NULL, trusted_boot TEXT NOT NULL, trusted_offset_s REAL\n"
    ") STRICT, WITHOUT ROWID;\n"

    "CREATE TABLE phases (\n"
    "  start_s INTEGER PRIMARY KEY, duration_s REAL NOT NULL, rate_bpm REAL, heart_rate_bpm REAL,\n"
    "  quality REAL, reason TEXT NOT NULL\n"
    ") STRICT;\n"

    "CREATE TABLE open_slot (\n"
    "  one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),\n"
    "  number INTEGER NOT NULL, start_s INTEGER NOT NULL, until_s REAL NOT NULL,\n"
    "  phase_due_s REAL NOT NULL,\n"
    "  off_s REAL NOT NULL, idle_s REAL NOT NULL, in_use_s REAL NOT NULL, unusable_s REAL NOT "
    "NULL,\n"
    "  purity_percent REAL, lowest_purity_percent REAL, flow_l_min REAL, running_h REAL,\n"
    "  alarm_bits INTEGER, purity_readings INTEGER NOT NULL, flow_readings INTEGER NOT NULL\n"
    ") STRICT, WITHOUT ROWID;\n"

    "CREATE TABLE slots (\n" SLOT_KEY
    "  start_s INTEGER NOT NULL, end_s INTEGER NOT NULL, rate_bpm REAL, heart_rate_bpm REAL,\n"
    "  phases INTEGER NOT NULL,\n"
    "  off_s REAL NOT NULL, idle_s REAL NOT NULL, in_use_s REAL NOT NULL, unusable_s REAL NOT "
    "NULL,\n"
    "  purity_percent REAL, lowest_purity_percent REAL, flow_l_min REAL, running_h REAL,\n"
    "  alarm_bits INTEGER\n"
    ") STRICT;\n"

    "CREATE TABLE verdicts (\n" SLOT_KEY
    "  rate_bpm REAL, baseline_bpm REAL, spread_bpm REAL, threshold_bpm REAL, c REAL,\n"
    "  c_threshold REAL, state TEXT NOT NULL, rule TEXT NOT NULL, event TEXT NOT NULL,\n"
    "  outcome TEXT NOT NULL, in_episode INTEGER NOT NULL\n"
    ") STRICT;\n"

    "CREATE TABLE episodes (\n" SLOT_KEY "  open INTEGER NOT NULL, since TEXT NOT NULL, level "
    "INTEGER NOT NULL, reported TEXT NOT NULL,\n"
    "  reported_rise_percent REAL\n"
    ") STRICT;\n"

    "CREATE TABLE use_spell (\n"
    "  one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),\n"
    "  open INTEGER NOT NULL, kind TEXT NOT NULL, since TEXT NOT NULL, usual_h REAL\n"
    ") STRICT, WITHOUT ROWID;\n"

    "CREATE TABLE pap_reports (\n"
    "  night INTEGER NOT NULL, start_s REAL NOT NULL, end_s REAL NOT NULL, observed_s REAL,\n"
    "  apneas INTEGER NOT NULL, hypopneas INTEGER NOT NULL, rate_bpm REAL, mean_rate_bpm REAL,\n"
    "  tidal_volume_l REAL, leak_l_s REAL, pressure_cmh2o REAL, ie_ratio REAL,\n"
    "  leak_coefficient REAL, unusual_leak_s REAL,\n"
    "  PRIMARY KEY (night, start_s)\n"
    ") STRICT, WITHOUT ROWID;\n"

    "CREATE TABLE shutter_tests (\n"
    "  time_s INTEGER PRIMARY KEY, accepted INTEGER NOT NULL, rejected INTEGER NOT NULL,\n"
    "  resistance_peak_pa_s_l REAL, resistance_peak_sd_pa_s_l REAL,\n"
    "  resistance_intercept_pa_s_l REAL, resistance_intercept_sd_pa_s_l REAL,\n"
    "  compliance_l_pa REAL, compliance_sd_l_pa REAL, central_pa_s_l REAL,\n"
    "  small_airways_pa_s_l REAL, next_opening_pa REAL\n"
    ") STRICT;\n"

    "CREATE TABLE actions (\n"
    "  time_s INTEGER NOT NULL, kind TEXT NOT NULL, by_whom TEXT NOT NULL, note TEXT NOT NULL\n"
    ") STRICT;\n"

    "CREATE TABLE faults (\n"
    "  code TEXT PRIMARY KEY, sentence TEXT NOT NULL, remedy TEXT NOT NULL,\n"
    "  since_s INTEGER NOT "
    "NULL\n"
    ") STRICT, WITHOUT ROWID;\n"

    "CREATE TABLE misdated (\n"
    "  kind TEXT NOT NULL, start_s INTEGER NOT NULL, rate_bpm REAL, found_s INTEGER NOT NULL\n"
    ") STRICT;\n"

    "CREATE TABLE messages (\n"
    "  serial INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, time_s INTEGER NOT NULL,\n"
    "  type TEXT NOT NULL, topic TEXT NOT NULL, sentence TEXT NOT NULL,\n"
    "  body TEXT NOT NULL\n"
    ") STRICT;\n"

    "CREATE TABLE outbox (\n"
    "  receiver TEXT NOT NULL, serial INTEGER NOT NULL, state TEXT NOT NULL,\n"
    "  attempts INTEGER NOT NULL, attempted_s INTEGER, due_s INTEGER NOT NULL, cause TEXT NOT "
    "NULL,\n"
    "  PRIMARY KEY (serial, receiver)\n"
    ") STRICT, WITHOUT ROWID;\n",

    /* Format 2. First, whose data these are, and what ids derive from. */
    "ALTER TABLE patient ADD system TEXT NOT NULL DEFAULT '';\n"
    "ALTER TABLE patient ADD label TEXT NOT NULL DEFAULT '';\n"
    "ALTER TABLE patient ADD source TEXT NOT NULL DEFAULT 'unknown';\n"
    "ALTER TABLE patient ADD sequence INTEGER NOT NULL DEFAULT 0;\n"
    "ALTER TABLE patient ADD rewinds INTEGER NOT NULL DEFAULT 0;\n"
    "ALTER TABLE patient ADD episode_epoch TEXT NOT NULL DEFAULT '';\n"
    "ALTER TABLE patient ADD notice_epoch TEXT NOT NULL DEFAULT '';\n"
    "ALTER TABLE patient ADD has_undated_alert INTEGER NOT NULL DEFAULT 0;\n"
    "ALTER TABLE faults ADD epoch TEXT NOT NULL DEFAULT '';\n"
    "UPDATE patient SET episode_epoch = epoch, notice_epoch = epoch;\n"
    "UPDATE faults SET epoch = coalesce((SELECT epoch FROM patient), '');\n"

    /* The machine and the slot's rate. */
    "ALTER TABLE open_slot ADD unrated_s REAL NOT NULL DEFAULT 0;\n"

    "CREATE TABLE open_rates (\n"
    "  start_s INTEGER PRIMARY KEY, duration_s REAL NOT NULL, rate_bpm REAL, heart_rate_bpm REAL\n"
    ") STRICT;\n"

    "CREATE TABLE tubing (\n"
    "  one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1), breath_pa REAL, turn_s REAL\n"
    ") STRICT, WITHOUT ROWID;\n"

    "CREATE TABLE machine_shape (\n"
    "  harmonic INTEGER PRIMARY KEY, real_pa_s REAL, imaginary_pa_s REAL\n"
    ") STRICT;\n"

    /* Limits, baselines and episodes. */
    "ALTER TABLE verdicts ADD episode_kind TEXT NOT NULL DEFAULT 'high';\n"
    "ALTER TABLE verdicts ADD baseline_source TEXT NOT NULL DEFAULT 'own';\n"
    "ALTER TABLE verdicts ADD low_limit_bpm REAL;\n"
    "ALTER TABLE verdicts ADD high_limit_bpm REAL;\n"
    "ALTER TABLE verdicts ADD pooled_rise_percent REAL;\n"
    "ALTER TABLE verdicts ADD pooled_c REAL;\n"
    "UPDATE verdicts SET baseline_source = 'none' WHERE baseline_bpm IS NULL;\n"
    "ALTER TABLE episodes ADD kind TEXT NOT NULL DEFAULT 'high';\n"
    "ALTER TABLE episodes ADD eased_percent REAL;\n"
    "ALTER TABLE episodes ADD limit_reported INTEGER NOT NULL DEFAULT 0;\n"
    "ALTER TABLE episodes ADD rearmed INTEGER NOT NULL DEFAULT 0;\n"
    "ALTER TABLE episodes ADD fall_reported INTEGER NOT NULL DEFAULT 0;\n"
    "UPDATE episodes SET eased_percent = reported_rise_percent;\n"
    "CREATE TABLE limits (\n"
    "  one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1), low_bpm REAL, high_bpm REAL\n"
    ") STRICT, WITHOUT ROWID;\n"

    /* Breaks in use, and the gateway's power. */
    "ALTER TABLE use_spell ADD level INTEGER NOT NULL DEFAULT 1;\n"
    "ALTER TABLE use_spell ADD is_stopped INTEGER NOT NULL DEFAULT 0;\n"

    "CREATE TABLE presence (\n"
    "  one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),\n"
    "  began_s INTEGER NOT NULL, resumed_s INTEGER NOT NULL, running_s INTEGER NOT NULL,\n"
    "  breathing_s INTEGER NOT NULL, machine TEXT NOT NULL, notice_since_s INTEGER NOT NULL,\n"
    "  notice_ended_s INTEGER NOT NULL, notice_epoch TEXT NOT NULL, usual_break_h REAL,\n"
    "  break_limit_h REAL, power_is_shared INTEGER NOT NULL\n"
    ") STRICT, WITHOUT ROWID;\n"

    "CREATE TABLE gaps (\n"
    "  kind TEXT NOT NULL, start_s INTEGER NOT NULL, end_s INTEGER NOT NULL,\n"
    "  PRIMARY KEY (kind, start_s)\n"
    ") STRICT, WITHOUT ROWID;\n"

    /* Delivery and commands. */
    "ALTER TABLE outbox ADD entries_sent INTEGER NOT NULL DEFAULT 0;\n"
    "CREATE TABLE commands (\n"
    "  id TEXT PRIMARY KEY, time_s INTEGER NOT NULL, result TEXT NOT NULL\n"
    ") STRICT, WITHOUT ROWID;\n"

    /* Commissioning. */
    "CREATE TABLE setups (\n"
    "  time_s REAL, passed INTEGER NOT NULL, by_whom TEXT NOT NULL, problem TEXT NOT NULL,\n"
    "  finding TEXT NOT NULL, advice TEXT NOT NULL, device TEXT NOT NULL, channel TEXT NOT NULL,\n"
    "  gain REAL, resting_level REAL, resting_unit TEXT NOT NULL, noise_pa REAL,\n"
    "  response TEXT NOT NULL, inverted INTEGER NOT NULL, machine_pa REAL, machine_period_s REAL,\n"
    "  breath_pa REAL, margin REAL, rate_bpm REAL, counted_bpm REAL\n"
    ") STRICT;\n"

    /* Measurements that have no date. */
    "CREATE TABLE undated_boots (\n"
    "  number INTEGER PRIMARY KEY, boot_id TEXT NOT NULL, first_s REAL NOT NULL,\n"
    "  last_s REAL NOT NULL, not_before_s REAL, not_after_s REAL\n"
    ") STRICT;\n"

    "CREATE TABLE undated_phases (\n"
    "  boot INTEGER NOT NULL, start_s REAL NOT NULL, duration_s REAL NOT NULL,\n"
    "  state TEXT NOT NULL, rate_bpm REAL, heart_rate_bpm REAL, quality REAL,\n"
    "  reason TEXT NOT NULL, PRIMARY KEY (boot, start_s)\n"
    ") STRICT, WITHOUT ROWID;\n"

    "CREATE TABLE undated_pap_reports (\n"
    "  boot INTEGER NOT NULL, night INTEGER NOT NULL, start_s REAL NOT NULL, end_s REAL NOT NULL,\n"
    "  observed_s REAL, apneas INTEGER NOT NULL, hypopneas INTEGER NOT NULL, rate_bpm REAL,\n"
    "  mean_rate_bpm REAL, tidal_volume_l REAL, leak_l_s REAL, pressure_cmh2o REAL,\n"
    "  ie_ratio REAL, leak_coefficient REAL, unusual_leak_s REAL,\n"
    "  PRIMARY KEY (boot, night, start_s)\n"
    ") STRICT, WITHOUT ROWID;\n",
};

static const int current_version = COUNT_OF(migrations);

static int version_of(struct store *store)
{
    return (int)sql_number(store, "PRAGMA user_version", SQL_NO_VALUES);
}

enum store_result schema_check(struct store *store, struct error *error)
{
    int version = version_of(store);
    bool ours = sql_number(store, "PRAGMA application_id", SQL_NO_VALUES) == APPLICATION_ID;
    bool empty = sql_number(store, "SELECT count(*) FROM sqlite_schema", SQL_NO_VALUES) == 0;
    if (ours && version > current_version)
        error_set(error,
                  "%s: written by a newer breathd, in format %d where this one reads up to %d; "
                  "install that version again",
                  store->path, version, current_version);
    else if (store->code == SQLITE_OK && (version < 0 || (!ours && (!empty || version != 0))))
        error_set(error, "%s: another program's database; set storage.database", store->path);
    else
        return store_failure(store, error);
    return STORE_REFUSED;
}

bool schema_is_current(struct store *store)
{
    return version_of(store) == current_version;
}

static void migrate(struct store *store, int to_version)
{
    for (int version = version_of(store); version < to_version; version++)
        sql_script(store, migrations[version]);
    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             APPLICATION_ID, to_version);
    sql_script(store, stamp);
}

enum store_result schema_migrate(struct store *store, struct error *error)
{
    if (schema_is_current(store))
        return STORE_OK;
    store_begin(store);
    migrate(store, current_version);
    return store_commit(store, error);
}

void schema_create_like(struct store *empty, struct store *model)
{
    int version = version_of(model);
    migrate(empty, version >= 1 && version <= current_version ? version : current_version);
}
