#include "ward/store/listing.h"

#include <float.h>
#include <limits.h>
#include <math.h>

#include "base/memory.h"
#include "ward/search.h"
#include "ward/store/records.h"
#include "ward/urgency.h"

static bool has_fault(const struct ward_record *record)
{
    bool is_faulty = record->is_misdated || record_has_refusals(record) || *record->setup_failure;
    for (size_t i = 0; i < record->concern_count; i++)
        is_faulty |= record->concerns[i].group == GROUP_EQUIPMENT;
    return is_faulty;
}

static void store_row(struct store *db, const struct ward_record *record, int64_t now_s)
{
    struct urgency urgency = urgency_of(record, now_s);
    enum list_group group = urgency.findings[0].group;
    unsigned groups = 0;
    for (size_t i = 0; i < urgency.count && !record->joined_to; i++)
        groups |= 1U << urgency.findings[i].group;
    bool has_alert = group == GROUP_BREATHING && record->concern_count > 0;
    double change_share = 0;
    if (group == GROUP_BREATHING || group == GROUP_WATCH)
        change_share = isnan(record->change_share) ? DBL_MAX : record->change_share;

    char sort_name[48];
    text_copy(sort_name, sizeof sort_name, search_for(record_name(record)).text);
    struct person_key identifier = identifier_key(record->identifier);
    struct person_key phone = phone_to_dial(record->phone);
    const char *const texts[] = {record->label,   record->identifier,      identifier.text,
                                 record->gateway, record->awaited_gateway, phone.text};
    SQL_RUN(db,
            "UPDATE list_rows SET holds_until_s = ?2, first_group = ?3, is_unseen = ?4, rank = ?5, "
            "level = ?6, change_share = ?7, due_s = ?8, sort_name = ?9, groups = ?10, words = ?11, "
            "has_fault = ?12, name_key = ?13, identifier_key = ?14 WHERE person = ?1",
            WHOLE(record->number), WHOLE(urgency.holds_until_s), WHOLE(group),
            WHOLE(urgency.is_unseen), WHOLE(has_alert ? record->concerns[0].rank : INT_MAX),
            WHOLE(has_alert ? record->concerns[0].level : 0), REAL(change_share),
            WHOLE(group == GROUP_OVERDUE ? record->due_s : 0), TEXT(sort_name), WHOLE(groups),
            TEXT(search_words(texts, COUNT_OF(texts)).text), WHOLE(has_fault(record)),
            TEXT(name_key(record->label).text), TEXT(identifier.text));
}

void listing_refresh(struct store *db, int64_t now_s, int max_rows)
{
    AUTO(free) struct ward_record *record = memory_new(1, sizeof *record);
    for (int done = 0; done != max_rows; done++) {
        int64_t person = SQL_NUMBER(
            db, "SELECT person FROM list_rows WHERE holds_until_s < ?1 LIMIT 1", WHOLE(now_s));
        if (!records_load(db, person, record))
            return;
        store_row(db, record, now_s);
    }
}

void listing_visit(struct store *db, int64_t now_s, list_visitor *visit, void *context)
{
    listing_refresh(db, now_s, LISTING_ALL_ROWS);
    SQL_ROWS(rows, db,
             "SELECT person, first_group, groups, is_unseen, words "
             "FROM list_rows INDEXED BY list_in_order WHERE groups <> 0 ORDER BY first_group, "
             "is_unseen DESC, rank, level DESC, change_share DESC, due_s, sort_name, person");
    while (sql_next_row(&rows)) {
        struct list_row row = {.person = sql_whole(&rows)};
        row.group = (enum list_group)sql_whole(&rows);
        row.groups = (unsigned)sql_whole(&rows);
        row.is_unseen = sql_whole(&rows);
        row.words = sql_text(&rows);
        visit(&row, context);
    }
}
