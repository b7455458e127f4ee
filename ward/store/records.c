#include "ward/store/records.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "model/notice.h"
#include "ward/store/cases.h"
#include "ward/urgency.h"

static const char PERSON_SQL[] =
    "SELECT joined_to, identifier, name, phone, birth_date, admitted_s NOT NULL, discharged_s, "
    "reason, first_day, back_day, state IS 'on', g.id, awaited_s, p.stretch, seen_by, seen_s, "
    "is_end_seen, (SELECT count(*) FROM missed_alerts WHERE person = ?1), "
    "(SELECT max(rate_s) FROM stretches s JOIN latest ON stretch = s.id WHERE person = ?1) "
    "FROM people p LEFT JOIN pauses ON person = p.id AND state <> 'ended' "
    "LEFT JOIN gateways g ON awaited_by = p.id WHERE p.id = ?1";

static const char STRETCH_SQL[] =
    "SELECT gateway, s.version, monitoring_id, is_test_data, "
    "nullif(identifier, confirmed_identifier), ended_s NOT NULL, NOT has_spoken, "
    "g.stretch IS NOT s.id, secret IS NULL, misdated_sequence > dated_sequence, heard_s, due_s, "
    "change_share, low_limit_bpm, high_limit_bpm, "
    "ifnull(g.commands <> '[]', max(dated_sequence, misdated_sequence) > 0), "
    "EXISTS (SELECT 1 FROM commands WHERE stretch = ?1 AND state = 'pending'), "
    "EXISTS (SELECT 1 FROM failed_commands WHERE stretch = ?1), ack_s, ack_by, setup_failure, "
    "status_code, status_tone, status_headline, coalesce(status_sentence, summary), status_until_s "
    "FROM stretches s JOIN latest l ON l.stretch = s.id JOIN gateways g ON g.id = s.gateway "
    "WHERE s.id = ?1";

static const char CONCERNS_SQL[] =
    "SELECT stretch, id, title, list_group, kind, level, iif(sentence = '', 'The gateway says that "
    "this is open. Its own message has not arrived.', sentence), told_s, remedy, "
    "ends_when_acknowledged, is_seen, is_vanished, is_silenced FROM open_concerns "
    "WHERE person = ?1 ORDER BY is_vanished, id";

static void read_status(struct sql_rows *rows, struct sent_status *status)
{
    SQL_COPY(rows, status->code);
    int tone = text_choice(sql_text(rows), tone_names);
    status->tone = tone < 0 ? TONE_UNKNOWN : tone;
    SQL_COPY(rows, status->headline);
    SQL_COPY(rows, status->sentence);
    status->valid_until_s = sql_whole(rows);
}

static void read_person(struct sql_rows *rows, struct ward_record *record)
{
    record->joined_to = sql_whole(rows);
    SQL_COPY(rows, record->identifier);
    SQL_COPY(rows, record->label);
    SQL_COPY(rows, record->phone);
    SQL_COPY(rows, record->birth_date);
    record->is_admitted = sql_whole(rows);
    record->discharged_s = sql_whole(rows);
    SQL_COPY(rows, record->pause.reason);
    record->pause.first_day = (int32_t)sql_whole(rows);
    record->pause.back_day = (int32_t)sql_whole(rows);
    record->pause.is_on = sql_whole(rows);
    SQL_COPY(rows, record->awaited_gateway);
    record->awaited_s = sql_whole(rows);
    record->stretch = sql_whole(rows);
    SQL_COPY(rows, record->seen_by);
    record->seen_s = record->nurse_seen_s = sql_whole(rows);
    record->is_end_seen = sql_whole(rows);
    record->missed_alerts = sql_whole(rows);
    record->rate_s = sql_whole(rows);
}

static void read_stretch(struct sql_rows *rows, struct ward_record *record)
{
    SQL_COPY(rows, record->gateway);
    SQL_COPY(rows, record->version);
    SQL_COPY(rows, record->monitoring_id);
    record->is_test_data = sql_whole(rows);
    record->names_another = identifiers_disagree(record->identifier, sql_text(rows));
    record->is_detached = sql_whole(rows);
    record->is_unheard = sql_whole(rows);
    record->is_replaced = sql_whole(rows);
    record->is_revoked = sql_whole(rows);
    record->is_misdated = sql_whole(rows);
    record->heard_s = sql_whole(rows);
    record->due_s = sql_whole(rows);
    record->change_share = sql_real(rows);
    record->limits.low_bpm = sql_real(rows);
    record->limits.high_bpm = sql_real(rows);
    record->takes_commands = sql_whole(rows);
    /* What a gateway said of itself and of the patient goes with it. */
    if (record->is_detached || record->is_replaced) {
        record->names_another = record->is_misdated = false;
        return;
    }
    record->is_command_pending = sql_whole(rows);
    record->has_command_failed = sql_whole(rows);
    int64_t ack_s = sql_whole(rows);
    const char *ack_by = sql_text(rows);
    if (ack_s > record->seen_s) {
        record->seen_s = ack_s;
        text_copy(record->seen_by, sizeof record->seen_by, ack_by);
    }
    SQL_COPY(rows, record->setup_failure);
    read_status(rows, &record->status);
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
    concern.stretch = sql_whole(rows);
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
    concern.is_vanished = sql_whole(rows);
    concern.is_silenced = sql_whole(rows);
    record->is_removed &= concern.is_seen; /* an alert that came late brings the patient back */
    add_concern(record, &concern);
}

bool records_load(struct store *db, int64_t number, struct ward_record *record)
{
    SQL_ROWS(person, db, PERSON_SQL, WHOLE(number));
    if (!sql_next_row(&person))
        return false;
    memset(record, 0, offsetof(struct ward_record, concerns));
    record->number = number;
    record->change_share = NAN;
    record->limits = (struct rate_limits){NAN, NAN};
    read_person(&person, record);
    SQL_ROWS(stretch, db, STRETCH_SQL, WHOLE(record->stretch));
    if (sql_next_row(&stretch))
        read_stretch(&stretch, record);
    if (record_is_monitored(record)) {
        record->discharged_s = 0;
        record->losses = losses_certain_of(db, record->gateway);
    }
    record->case_state = cases_state(db, number);
    record->is_removed = record->discharged_s && !case_is_open(&record->case_state);
    SQL_ROWS(concerns, db, CONCERNS_SQL, WHOLE(number));
    while (sql_next_row(&concerns))
        read_concern(&concerns, record);
    return true;
}

static void print_record(const struct ward_record *record, FILE *out)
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
    SQL_ROWS(rows, db, "SELECT id FROM people WHERE joined_to IS NULL ORDER BY id");
    struct ward_record record;
    while (sql_next_row(&rows))
        if (records_load(db, sql_whole(&rows), &record))
            print_record(&record, out);
}
