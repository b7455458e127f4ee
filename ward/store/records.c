#include "ward/store/records.h"

#include "base/stats.h"
#include "base/text.h"

static const char PATIENTS_SQL[] =
    "SELECT p.id, gateway, version, monitoring_id, identifier, label, is_test_data, "
    "g.patient IS NOT p.id, g.secret IS NULL, is_removed, misdated_sequence > dated_sequence, "
    "heard_s, due_s, rate_s, change_share, prescribed_h, low_limit_bpm, high_limit_bpm, summary, "
    "status_code, status_tone, status_headline, status_sentence, status_until_s, "
    "iif(ack_s > seen_s, ack_by, seen_by), max(ack_s, seen_s), seen_s, "
    "(SELECT count(*) FROM missed_alerts WHERE patient = p.id), is_status_seen, is_end_seen, "
    "max(dated_sequence, misdated_sequence) > 0, setup_failure, "
    "EXISTS (SELECT 1 FROM commands WHERE patient = p.id AND state = 'pending'), "
    "EXISTS (SELECT 1 FROM commands c WHERE patient = p.id AND state IN ('refused', 'expired') "
    "AND time_s > unixepoch('now', '-7 days') AND NOT EXISTS (SELECT 1 FROM commands "
    "WHERE patient = p.id AND type = c.type AND serial > c.serial)) "
    "FROM patients p JOIN gateways g ON g.id = p.gateway WHERE p.id BETWEEN ?1 AND ?2 "
    "ORDER BY p.id";

static const char CONCERNS_SQL[] = "SELECT patient, kind, id, level, sentence, told_s, remedy, "
                                   "is_seen FROM open_concerns "
                                   "WHERE patient BETWEEN ?1 AND ?2 ORDER BY patient, kind, id";

static void read_status(struct sql_rows *rows, struct sent_status *status)
{
    SQL_COPY(rows, status->code);
    int tone = text_choice(sql_text(rows), tone_names);
    status->tone = tone < 0 ? TONE_UNKNOWN : tone;
    SQL_COPY(rows, status->headline);
    SQL_COPY(rows, status->sentence);
    status->valid_until_s = sql_whole(rows);
}

static void read_patient(struct sql_rows *rows, struct ward_record *record)
{
    record->number = sql_whole(rows);
    SQL_COPY(rows, record->gateway);
    SQL_COPY(rows, record->version);
    SQL_COPY(rows, record->monitoring_id);
    SQL_COPY(rows, record->identifier);
    SQL_COPY(rows, record->label);
    record->is_test_data = sql_whole(rows);
    record->is_replaced = sql_whole(rows);
    record->is_revoked = sql_whole(rows);
    record->is_removed = sql_whole(rows) && !record_is_monitored(record);
    record->is_misdated = sql_whole(rows);
    record->heard_s = sql_whole(rows);
    record->due_s = sql_whole(rows);
    record->rate_s = sql_whole(rows);
    record->change_share = sql_real(rows);
    record->prescribed_h = sql_real(rows);
    record->limits.low_bpm = sql_real(rows);
    record->limits.high_bpm = sql_real(rows);
    SQL_COPY(rows, record->summary);
    read_status(rows, &record->status);
    SQL_COPY(rows, record->seen_by);
    record->seen_s = sql_whole(rows);
    record->nurse_seen_s = sql_whole(rows);
    record->missed_alerts = sql_whole(rows);
    record->status.is_seen = sql_whole(rows);
    record->is_end_seen = sql_whole(rows);
    record->takes_commands = sql_whole(rows);
    SQL_COPY(rows, record->setup_failure);
    record->is_command_pending = sql_whole(rows);
    record->has_command_failed = sql_whole(rows);
    record->concern_count = 0;
}

static void read_concern(struct sql_rows *rows, struct ward_record *record)
{
    struct concern *concern = &record->concerns[record->concern_count++];
    concern->kind = (int)stats_clamp(sql_real(rows), 0, CONCERN_KINDS - 1);
    SQL_COPY(rows, concern->id);
    concern->level = sql_whole(rows);
    SQL_COPY(rows, concern->sentence);
    concern->told_s = sql_whole(rows);
    SQL_COPY(rows, concern->remedy);
    concern->is_seen = sql_whole(rows);
    record->is_removed &= concern->is_seen; /* an alert that came late brings the patient back */
}

/* The patient of the next open concern, or 0 after the last. */
static int64_t next_concerned(struct sql_rows *concerns)
{
    return sql_next_row(concerns) ? sql_whole(concerns) : 0;
}

static void visit_between(struct store *db, int64_t first, int64_t last, record_visitor *visit,
                          void *context)
{
    SQL_ROWS(patients, db, PATIENTS_SQL, WHOLE(first), WHOLE(last));
    SQL_ROWS(concerns, db, CONCERNS_SQL, WHOLE(first), WHOLE(last));
    int64_t concerned = next_concerned(&concerns);
    struct ward_record record;
    while (sql_next_row(&patients)) {
        read_patient(&patients, &record);
        for (; concerned == record.number; concerned = next_concerned(&concerns))
            if (record.concern_count < RECORD_MAX_CONCERNS)
                read_concern(&concerns, &record);
        visit(&record, context);
    }
}

void records_visit(struct store *db, record_visitor *visit, void *context)
{
    visit_between(db, 1, INT64_MAX, visit, context);
}

static void copy_record(const struct ward_record *record, void *to)
{
    *(struct ward_record *)to = *record;
}

bool records_load(struct store *db, int64_t number, struct ward_record *record)
{
    record->number = 0;
    visit_between(db, number, number, copy_record, record);
    return record->number != 0;
}

void records_remove(struct store *db, int64_t number)
{
    SQL_RUN(db, "UPDATE patients SET is_removed = 1 WHERE id = ?1", WHOLE(number));
}

static void print_record(const struct ward_record *record, void *out)
{
    fprintf(out, "%lld,%s,%s,", (long long)record->number, record->gateway,
            record_is_monitored(record) ? "yes" : "no");
    text_print_csv(out, record->identifier);
    fputc(',', out);
    text_print_csv(out, record->label);
    fputc('\n', out);
}

void records_print_csv(struct store *db, FILE *out)
{
    fputs("patient,gateway,monitored,id,label\n", out);
    records_visit(db, print_record, out);
}
