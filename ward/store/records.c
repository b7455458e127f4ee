#include "ward/store/records.h"

#include "base/text.h"
#include "model/notice.h"
#include "ward/urgency.h"

#define IS_WANTED "patient BETWEEN ?1 AND ?2 "

/* Each subquery runs once for the whole list, and not once for each patient. */
static const char PATIENTS_SQL[] =
    "SELECT p.id, gateway, version, monitoring_id, identifier, label, is_test_data, "
    "g.patient IS NOT p.id, g.secret IS NULL, is_removed, misdated_sequence > dated_sequence, "
    "heard_s, due_s, rate_s, change_share, prescribed_h, low_limit_bpm, high_limit_bpm, "
    "status_code, status_tone, status_headline, coalesce(status_sentence, summary), "
    "status_until_s, iif(ack_s > seen_s, ack_by, seen_by), max(ack_s, seen_s), seen_s, "
    "missed.count, is_end_seen, max(dated_sequence, misdated_sequence) > 0, setup_failure, "
    "p.id IN (SELECT patient FROM commands WHERE state = 'pending' AND " IS_WANTED "), "
    "p.id IN (SELECT patient FROM failed_commands WHERE " IS_WANTED ") "
    "FROM patients p JOIN latest ON latest.patient = p.id JOIN gateways g ON g.id = p.gateway "
    "LEFT JOIN (SELECT patient, count(*) AS count FROM missed_alerts WHERE " IS_WANTED
    "GROUP BY patient) missed ON missed.patient = p.id "
    "WHERE p.id BETWEEN ?1 AND ?2 ORDER BY p.id";

static const char CONCERNS_SQL[] =
    "SELECT patient, id, title, list_group, kind, level, iif(sentence = '', 'The gateway says that "
    "this is open. Its own message has not arrived.', sentence), told_s, remedy, "
    "ends_when_acknowledged, is_seen FROM open_concerns WHERE patient BETWEEN ?1 AND ?2 "
    "ORDER BY patient, id";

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
    read_status(rows, &record->status);
    SQL_COPY(rows, record->seen_by);
    record->seen_s = sql_whole(rows);
    record->nurse_seen_s = sql_whole(rows);
    record->missed_alerts = sql_whole(rows);
    record->is_end_seen = sql_whole(rows);
    record->takes_commands = sql_whole(rows);
    SQL_COPY(rows, record->setup_failure);
    record->is_command_pending = sql_whole(rows);
    record->has_command_failed = sql_whole(rows);
    record->concern_count = 0;
}

/* Keeps them in order of urgency, and drops the least urgent if there is no room. */
static void add_concern(struct ward_record *record, const struct concern *concern)
{
    size_t at = record->concern_count;
    for (; at > 0; at--) {
        const struct concern *before = &record->concerns[at - 1];
        if (before->group != concern->group ? before->group < concern->group
                                            : before->rank <= concern->rank)
            break;
        if (at < RECORD_MAX_CONCERNS)
            record->concerns[at] = *before;
    }
    if (at < RECORD_MAX_CONCERNS)
        record->concerns[at] = *concern;
    record->concern_count += record->concern_count < RECORD_MAX_CONCERNS;
}

static void read_concern(struct sql_rows *rows, struct ward_record *record)
{
    struct concern concern;
    SQL_COPY(rows, concern.id);
    SQL_COPY(rows, concern.title);
    concern.group = list_group_of(sql_text(rows));
    concern.rank = (int)notice_kind_of(sql_text(rows));
    concern.level = sql_whole(rows);
    SQL_COPY(rows, concern.sentence);
    concern.told_s = sql_whole(rows);
    SQL_COPY(rows, concern.remedy);
    concern.ends_when_acknowledged = sql_whole(rows);
    concern.is_seen = sql_whole(rows);
    record->is_removed &= concern.is_seen; /* an alert that came late brings the patient back */
    add_concern(record, &concern);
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
