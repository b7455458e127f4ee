#include "ward/store/restore.h"

#include <errno.h>
#include <time.h>

#include "base/civil.h"
#include "base/text.h"
#include "ward/store/backups.h"
#include "ward/store/losses.h"
#include "ward/store/service.h"
#include "ward/store/tables.h"

static const char KEEP_ENROLMENTS[] =
    "INSERT INTO main.gateways (id, secret, enrolled_s) "
    "SELECT id, secret, enrolled_s FROM later.gateways WHERE true ON CONFLICT DO UPDATE SET "
    "secret = excluded.secret, enrolled_s = excluded.enrolled_s "
    "WHERE excluded.enrolled_s >= enrolled_s";

/* A new server has a database too, which knows nothing of what was done since the backup. */
static const char FIND_SEQUEL[] =
    "CREATE TEMP TABLE sequel AS SELECT 1 FROM (SELECT * FROM main.audit ORDER BY rowid DESC "
    "LIMIT 1) JOIN later.audit USING (time_s, who, what, detail)";

static const char FIND_LATER_ALERTS[] =
    "CREATE TEMP TABLE later_alerts AS SELECT told_s, "
    "title || ': patient ' || person || ', gateway ' || gateway AS words "
    "FROM later.concerns l JOIN later.stretches s ON s.id = stretch WHERE is_alert AND NOT EXISTS "
    "(SELECT 1 FROM main.concerns WHERE stretch = l.stretch AND id = l.id AND level >= l.level)";

static const char KEEP_LOG[] =
    "INSERT INTO main.audit SELECT * FROM later.audit l "
    "WHERE time_s >= (SELECT ifnull(max(time_s), 0) FROM main.audit) AND NOT EXISTS ("
    "SELECT 1 FROM main.audit WHERE time_s = l.time_s AND who = l.who AND what = l.what "
    "AND patient IS l.patient AND detail = l.detail)";

/* News that nobody has had yet may be all that is left of an alert. */
static const char KEEP_NOTIFICATIONS[] =
    "INSERT INTO main.notifications (channel, recipient, audience, time_s, body) "
    "SELECT channel, recipient, audience, time_s, body FROM later.notifications l WHERE NOT EXISTS "
    "(SELECT 1 FROM main.notifications WHERE recipient = l.recipient AND body = l.body)";

static struct backup_path with_ending(const char *path, const char *ending)
{
    struct backup_path whole;
    snprintf(whole.text, sizeof whole.text, "%.4000s%.80s", path, ending);
    return whole;
}

/* False if that file is missing or damaged, which is often why a backup is being restored. */
static bool keep_from(struct store *db, const char *later, const char *sql)
{
    struct error ignored;
    if (access(later, F_OK) != 0)
        return false;
    SQL_RUN(db, "ATTACH ?1 AS later", TEXT(later));
    sql_script(db, sql);
    sqlite3_exec(db->db, "DETACH later", NULL, NULL, NULL);
    return store_check(db, &ignored);
}

/*
 * Links in old mails hold numbers that the backup has not given out yet. Nothing may be left to
 * say how many, so numbers go on from the time in milliseconds, which no earlier one has reached.
 */
static void skip_used_numbers(struct store *db)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    sql_script(db, "INSERT INTO sqlite_sequence SELECT name, 0 FROM sqlite_schema "
                   "WHERE type = 'table' AND sql LIKE '%AUTOINCREMENT%' "
                   "AND name NOT IN (SELECT name FROM sqlite_sequence)");
    SQL_RUN(db, "UPDATE sqlite_sequence SET seq = max(seq, ?1)",
            WHOLE((int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000));
}

static void doubt_gateways(struct store *db, bool are_all_known, int64_t now_s)
{
    struct loss loss = {UNNAMED_GATEWAYS, LOSS_RESTORED, "", "", .last_s = now_s};
    SQL_RUN(db, "DELETE FROM losses WHERE cause = 'restored'");
    if (!are_all_known)
        losses_note(db, &loss);
    SQL_ROWS(rows, db, "SELECT id FROM gateways WHERE secret NOT NULL");
    while (sql_next_row(&rows)) {
        loss.gateway = sql_text(&rows);
        losses_note(db, &loss);
        losses_note_signed(db, loss.gateway, now_s, 0);
    }
}

/* Each row has a time and a text. */
static void print_lines(struct sql_rows *rows, const char *heading, FILE *out)
{
    while (sql_next_row(rows)) {
        fprintf(out, "%s: %s, ", heading, civil_time_text(sql_whole(rows)).text);
        char words[512];
        SQL_COPY(rows, words);
        text_make_printable(words);
        fprintf(out, "%s\n", words);
    }
}

/* All but what changes nothing or is kept, so that a new kind of entry is not passed over. */
static void print_undone(struct store *db, int64_t after_row, FILE *out)
{
    SQL_ROWS(
        rows, db,
        "SELECT time_s, who || ': ' || what || ' ' || ifnull('patient ' || patient, detail) "
        "FROM audit WHERE rowid > ?1 AND what NOT GLOB 'viewed_*' AND what NOT GLOB 'signed_*' "
        "AND what NOT IN ('listed_patients', 'saved_csv', 'compared', 'gave_wrong_password', "
        "'was_locked_out', 'was_refused', 'backed_up', 'restored', 'enrolled', 'revoked', "
        "'gateway_joined')",
        WHOLE(after_row));
    print_lines(&rows, "Undone, so do it again", out);
}

/* A gateway's next summary brings back only those that are still open. */
static void print_later_alerts(struct store *db, FILE *out)
{
    SQL_ROWS(rows, db, "SELECT told_s, words FROM later_alerts ORDER BY told_s");
    print_lines(&rows, "Not in the backup, so tell the nurses", out);
}

static void report_what_is_lost(struct store *db, const char *replaced, FILE *out)
{
    int64_t last_row = SQL_NUMBER(db, "SELECT max(rowid) FROM audit");
    bool is_sequel =
        keep_from(db, replaced, FIND_SEQUEL) && SQL_NUMBER(db, "SELECT count(*) FROM sequel");
    bool has_log = keep_from(db, replaced, KEEP_LOG);
    bool has_alerts = keep_from(db, replaced, FIND_LATER_ALERTS);
    print_undone(db, last_row, out);
    if (has_alerts)
        print_later_alerts(db, out);
    if (!is_sequel || !has_log)
        fputs("The log since the backup is lost. Do again any erasing, and any change of accounts, "
              "patients, cases or prescriptions.\n",
              out);
    if (!is_sequel || !has_alerts)
        fputs("Alerts that came since the backup and have ended are lost. The nurses' mail may "
              "have them.\n",
              out);
}

static bool bring_forward(const char *path, const struct ward_settings *settings,
                          const struct audit_entry *entry, FILE *out, struct error *error)
{
    AUTO(store_close) struct store *db = tables_open(path, error);
    if (!db)
        return false;
    int64_t before = SQL_NUMBER(db, "SELECT count(*) FROM gateways");
    bool are_all_known = keep_from(db, backups_enrolments_path(settings).text, KEEP_ENROLMENTS);
    keep_from(db, settings->database, KEEP_ENROLMENTS);
    keep_from(db, settings->database, KEEP_NOTIFICATIONS);
    report_what_is_lost(db, settings->database, out);
    fprintf(out, "Gateways that were enrolled after the backup, and are kept: %lld.\n",
            (long long)(SQL_NUMBER(db, "SELECT count(*) FROM gateways") - before));
    if (!are_all_known)
        fprintf(out,
                "%s could not be read, so there may be more. The technician's page lists those "
                "that are refused. Revoke again any that was revoked since.\n",
                backups_enrolments_path(settings).text);

    store_begin(db);
    skip_used_numbers(db);
    doubt_gateways(db, are_all_known, entry->time_s);
    SQL_RUN(db, "UPDATE latest SET restored_serial = "
                "(SELECT ifnull(max(serial), 0) FROM prescription_changes)");
    SQL_RUN(db, "DELETE FROM sessions");
    SQL_RUN(db, "DELETE FROM join_codes"); /* one that has been used since would work again */
    SQL_RUN(db, "UPDATE service SET restored_s = ?1", WHOLE(entry->time_s));
    audit_add(db, entry);
    return store_commit(db, error) == STORE_OK;
}

static bool copy_database(const char *to_path, const char *from_path, struct error *error)
{
    AUTO(store_close) struct store *from = sql_connect_to_read(from_path);
    AUTO(store_close)
    struct store *to = sql_connect(to_path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, "");
    sql_copy_database(to, from);
    return store_check(to, error);
}

static void delete_database(const char *path)
{
    static const char *const endings[] = {"", "-wal", "-shm", "-journal"};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        unlink(with_ending(path, endings[i]).text);
}

/* What an earlier restore replaced may hold the only copy of what was done since its backup. */
static struct backup_path unused_name(const char *database)
{
    struct backup_path path = with_ending(database, ".replaced");
    for (int number = 2; access(path.text, F_OK) == 0; number++)
        snprintf(path.text, sizeof path.text, "%.4000s.replaced-%d", database, number);
    return path;
}

/* At no moment is there no database, which the ward would take for a first start. */
static bool swap_in(const char *fresh, const char *database, FILE *out, struct error *error)
{
    struct backup_path kept = unused_name(database);
    delete_database(kept.text);
    if (link(database, kept.text) == 0)
        fprintf(out, "The database that was replaced is %s. Delete it when all is well.\n",
                kept.text);
    else if (errno != ENOENT)
        return FAIL(error, "%s: %m", kept.text);
    if (rename(with_ending(database, "-wal").text, with_ending(kept.text, "-wal").text) != 0 &&
        errno != ENOENT)
        return FAIL(error, "%s-wal: %m", database);
    unlink(with_ending(database, "-shm").text);
    return (rename(fresh, database) == 0 || FAIL(error, "%s: %m", database)) &&
           backups_sync_folder(database, error);
}

bool restore_backup(const struct ward_settings *settings, const char *backup,
                    const struct audit_entry *entry, FILE *out, struct error *error)
{
    AUTO(close) int lock = service_lock(settings->database, error);
    if (lock < 0 || !tables_verify(backup, error))
        return FAIL_AT(error, "nothing was restored");
    struct backup_path fresh = with_ending(settings->database, ".restoring");
    delete_database(fresh.text);
    bool is_done = copy_database(fresh.text, backup, error) &&
                   bring_forward(fresh.text, settings, entry, out, error) &&
                   (sql_file_size(fresh.text, "-wal") <= 0 ||
                    FAIL(error, "%s: the disk is full", fresh.text)) &&
                   swap_in(fresh.text, settings->database, out, error);
    delete_database(fresh.text);
    return is_done || FAIL_AT(error, "nothing was restored");
}
