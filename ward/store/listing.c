#include "ward/store/listing.h"

#include <float.h>
#include <limits.h>
#include <math.h>

#include "base/memory.h"
#include "ward/search.h"
#include "ward/store/records.h"
#include "ward/urgency.h"

/* Rates that have changed by less than this apart are about as urgent. */
static const double CHANGE_BAND_SHARE = 0.25;

static bool has_fault(const struct ward_record *record)
{
    bool is_faulty = record->is_misdated || record_has_refusals(record) || *record->setup_failure;
    for (size_t i = 0; i < record->concern_count; i++)
        is_faulty |= record->concerns[i].group == GROUP_EQUIPMENT;
    return is_faulty;
}

static bool is_overdue(const struct urgency *urgency)
{
    for (size_t i = 0; i < urgency->count; i++)
        if (urgency->findings[i].group == GROUP_OVERDUE)
            return true;
    return false;
}

static void store_row(struct store *db, const struct ward_record *record, int64_t now_s)
{
    struct urgency urgency = urgency_of(record, now_s);
    enum list_group group = urgency.findings[0].group;
    const struct case_state *state = &record->case_state;
    bool is_due = case_is_due(state, now_s);
    int64_t waiting_s = group == GROUP_OVERDUE ? record->due_s : is_due ? state->due_s : INT64_MAX;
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
            "UPDATE list_rows SET (holds_until_s, first_group, is_unseen, is_due, rank, level, "
            "change_band, waiting_s, change_share, sort_name, owner, words, has_fault, is_overdue, "
            "name_key, identifier_key) = (?2, iif(?3, NULL, ?4), ?5, ?6, ?7, ?8, "
            "CAST(?11 / ?9 AS INTEGER), ?10, ?11, ?12, ?13, ?14, ?15, ?16 AND NOT ?3, ?17, ?18) "
            "WHERE person = ?1",
            WHOLE(record->number), WHOLE(urgency.holds_until_s), WHOLE(record->joined_to),
            WHOLE(group), WHOLE(urgency.is_unseen), WHOLE(is_due),
            WHOLE(has_alert ? record->concerns[0].rank : INT_MAX),
            WHOLE(has_alert ? record->concerns[0].level : 0), REAL(CHANGE_BAND_SHARE),
            WHOLE(waiting_s), REAL(change_share), TEXT(sort_name),
            TEXT(case_is_open(state) ? state->owner : NULL),
            TEXT(search_words(texts, COUNT_OF(texts)).text), WHOLE(has_fault(record)),
            WHOLE(is_overdue(&urgency)), TEXT(name_key(record->label).text), TEXT(identifier.text));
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
    SQL_ROWS(
        rows, db,
        "SELECT person, first_group, is_unseen, is_due, owner, words FROM list_rows "
        "INDEXED BY list_in_order WHERE first_group >= 0 ORDER BY first_group, is_unseen DESC, "
        "is_due DESC, rank, level DESC, change_band DESC, waiting_s, change_share DESC, "
        "sort_name, person");
    while (sql_next_row(&rows)) {
        struct list_row row = {.person = sql_whole(&rows)};
        row.group = (enum list_group)sql_whole(&rows);
        row.is_unseen = sql_whole(&rows);
        row.is_due = sql_whole(&rows);
        row.owner = sql_text(&rows);
        row.words = sql_text(&rows);
        visit(&row, context);
    }
}
