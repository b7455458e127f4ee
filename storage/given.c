#include "storage/given.h"

#include <math.h>
#include <string.h>

#include "sql/sql.h"
#include "storage/measures.h"

static const char RATE[] = "rate", HOURS[] = "hours";

void store_given_record(struct store *store, char *record, size_t size)
{
    SQL_ROWS(rows, store, "SELECT record FROM given_record");
    text_copy(record, size, sql_next_row(&rows) ? sql_text(&rows) : "");
}

void store_put_given_record(struct store *store, const char *record, double usual_break_h)
{
    SQL_RUN(store, "REPLACE INTO given_record (record, usual_break_h) VALUES (?1, ?2)",
            TEXT(record), REAL(usual_break_h));
}

double store_given_break_h(struct store *store)
{
    SQL_ROWS(rows, store, "SELECT usual_break_h FROM given_record");
    return sql_next_row(&rows) ? sql_real(&rows) : NAN;
}

/* Leaves `slot` alone if none is stored under its id. */
static void load_slot(struct store *store, struct slot *slot)
{
    size_t count;
    AUTO(free) struct slot *all = store_slots(store, slot->id.day, slot->id.day, &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].id.kind == slot->id.kind)
            *slot = all[i];
}

static void mark_given(struct store *store, const struct slot *slot, const char *field)
{
    SQL_RUN(store, "REPLACE INTO given_values VALUES (?1, ?2)", WHOLE(slot_number(slot->id)),
            TEXT(field));
}

static bool fill_value(struct store *store, const struct slot *slot, const char *field, double *own,
                       double given)
{
    if (!isnan(*own) || isnan(given))
        return false;
    *own = given;
    mark_given(store, slot, field);
    return true;
}

bool store_fill_slot(struct store *store, const struct slot *given)
{
    struct slot slot = {given->id, given->start_s, given->end_s, .rate_bpm = NAN};
    slot_clear_values(&slot);
    load_slot(store, &slot);
    if (!slot_is_observed(&slot) && slot_is_observed(given)) {
        memcpy(slot.state_s, given->state_s, sizeof slot.state_s);
        mark_given(store, &slot, HOURS);
    }
    for (int id = 0; id < SIGNAL_COUNT; id++)
        fill_value(store, &slot, signal_catalogue[id].key, &slot.values[id], given->values[id]);
    bool took_rate = fill_value(store, &slot, RATE, &slot.rate_bpm, given->rate_bpm);
    store_put_slot(store, &slot);
    return took_rate;
}

static void withdraw_value(struct store *store, int64_t number, const char *field)
{
    struct slot slot = {slot_numbered(number)};
    load_slot(store, &slot);
    if (strcmp(field, RATE) == 0)
        slot.rate_bpm = NAN;
    else if (strcmp(field, HOURS) == 0)
        memset(slot.state_s, 0, sizeof slot.state_s);
    else if (signal_find(field) != SIGNAL_COUNT)
        slot.values[signal_find(field)] = NAN;
    if (slot.end_s)
        store_put_slot(store, &slot);
}

int64_t store_withdraw_given(struct store *store)
{
    int64_t first =
        SQL_NUMBER(store, "SELECT min(number) FROM given_values WHERE field = ?1", TEXT(RATE));
    SQL_ROWS(rows, store, "SELECT number, field FROM given_values");
    while (sql_next_row(&rows)) {
        int64_t number = sql_whole(&rows);
        withdraw_value(store, number, sql_text(&rows));
    }
    SQL_RUN(store,
            "DELETE FROM verdicts WHERE number IN "
            "(SELECT number FROM given_values WHERE field = ?1)",
            TEXT(RATE));
    SQL_RUN(store, "DELETE FROM given_values");
    return first ? first : INT64_MAX;
}

int64_t store_own_rebaseline_s(struct store *store)
{
    return SQL_NUMBER(store, "SELECT max(time_s) FROM actions WHERE kind = 'rebaseline'");
}

int64_t store_last_given_rate(struct store *store)
{
    return SQL_NUMBER(store, "SELECT max(number) FROM given_values WHERE field = ?1", TEXT(RATE));
}

void store_continue_episode(struct store *store, int32_t since_day, int64_t by_number)
{
    int64_t first =
        SQL_NUMBER(store,
                   "SELECT ifnull(min(number), ?2) FROM verdicts WHERE in_episode AND number "
                   "BETWEEN ?1 AND ?2",
                   WHOLE(slot_number((struct slot_id){since_day, SLOT_NIGHT})), WHOLE(by_number));
    SQL_RUN(store, "UPDATE verdicts SET in_episode = 1 WHERE number >= ?1", WHOLE(first));
    SQL_RUN(store,
            "UPDATE verdicts SET event = 'no_change', outcome = 'none' "
            "WHERE number > ?1 AND event = 'resolved'",
            WHOLE(first));
}

void store_drop_episodes_from(struct store *store, int64_t slot_number)
{
    SQL_RUN(store, "DELETE FROM episodes WHERE number >= ?1", WHOLE(slot_number));
}
