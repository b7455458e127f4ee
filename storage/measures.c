#include "storage/measures.h"

#include <math.h>

#include "storage/row.h"

/* clang-format off */
#define ROW struct stored_phase
static const struct row_type phases = {"phases", sizeof(ROW), (const struct cell[]){
    CELL(INT64, start_s), CELL(REAL, duration_s), CELL(REAL, rate_bpm), CELL(REAL, heart_rate_bpm),
    CELL(REAL, quality), CELL(TEXT, reason), {0},
}};
#undef ROW

/* What a slot gathers while it is open. */
#define ROW struct slot
#define TALLY_CELLS \
    CELL_AS("number", SLOT, id), CELL(INT64, start_s), \
    CELL_AS("off_s", REAL, state_s[THERAPY_OFF]), \
    CELL_AS("idle_s", REAL, state_s[THERAPY_IDLE]), \
    CELL_AS("in_use_s", REAL, state_s[THERAPY_IN_USE]), \
    CELL_AS("unusable_s", REAL, state_s[THERAPY_UNUSABLE])

/* The released columns of signals stay filled, but the values that count are in slot_values. */
#define RELEASED_CELLS \
    CELL_AS("purity_percent", REAL, values[SIGNAL_PURITY]), \
    CELL_AS("lowest_purity_percent", REAL, values[SIGNAL_LOWEST_PURITY]), \
    CELL_AS("flow_l_min", REAL, values[SIGNAL_FLOW]), \
    CELL_AS("running_h", REAL, values[SIGNAL_RUNNING_HOURS]), \
    CELL_AS("alarm_bits", REAL, values[SIGNAL_ALARM_BITS])

static const struct row_type slots = {"slots", sizeof(ROW), (const struct cell[]){
    TALLY_CELLS, CELL(INT64, end_s), CELL(REAL, rate_bpm), CELL(INT, phases),
    RELEASED_CELLS, CELL_AS("heart_rate_bpm", REAL, values[SIGNAL_HEART_RATE]), {0},
}};

_Static_assert(offsetof(struct open_slot, slot) == 0, "the tally's offsets serve for both structs");
static const struct row_type open_slots = {"open_slot", sizeof(struct open_slot), (const struct cell[]){
    TALLY_CELLS, RELEASED_CELLS,
#undef ROW
#define ROW struct open_slot
    CELL_AS("purity_readings", INT, readings[SIGNAL_PURITY]),
    CELL_AS("flow_readings", INT, readings[SIGNAL_FLOW]),
    CELL(REAL, until_s), CELL(REAL, phase_due_s), CELL(REAL, unrated_s), {0},
}};
#undef ROW

struct spanned_report {
    struct pap_report report;
    bool night;
};

#define ROW struct pap_report
static const struct cell pap_cells[] = {
    {"night", CELL_BOOL, .offset = offsetof(struct spanned_report, night)},
    PAP_REPORT_CELLS, {0},
};
static const struct row_type spanned_reports = {"pap_reports", sizeof(struct spanned_report), pap_cells};
static const struct row_type pap_reports = {"pap_reports", sizeof(ROW), pap_cells + 1};
#undef ROW

#define ROW struct shutter_test
static const struct row_type shutter_tests = {"shutter_tests", sizeof(ROW), (const struct cell[]){
    CELL(INT64, time_s), CELL(INT, accepted), CELL(INT, rejected),
    CELL(REAL, resistance_peak_pa_s_l), CELL(REAL, resistance_peak_sd_pa_s_l),
    CELL(REAL, resistance_intercept_pa_s_l), CELL(REAL, resistance_intercept_sd_pa_s_l),
    CELL(REAL, compliance_l_pa), CELL(REAL, compliance_sd_l_pa), CELL(REAL, central_pa_s_l),
    CELL(REAL, small_airways_pa_s_l), CELL(REAL, next_opening_pa), {0},
}};
#undef ROW
/* clang-format on */

void store_put_phase(struct store *store, const struct stored_phase *phase)
{
    row_put(store, &phases, phase);
}

struct stored_phase *store_phases(struct store *store, int64_t from_s, int64_t to_s, size_t *count)
{
    return ROW_LOAD(store, &phases, count, "WHERE start_s >= ?1 AND start_s < ?2 ORDER BY start_s",
                    WHOLE(from_s), WHOLE(to_s));
}

int store_heart_rate_phases(struct store *store, const struct slot *slot)
{
    return (int)SQL_NUMBER(
        store, "SELECT count(heart_rate_bpm) FROM phases WHERE start_s >= ?1 AND start_s < ?2",
        WHOLE(slot->start_s), WHOLE(slot->end_s));
}

/* `readings` is NULL if they were not counted here. */
static void put_values(struct store *store, const struct slot *slot, const int *readings)
{
    SQL_RUN(store, "DELETE FROM slot_values WHERE number = ?1", WHOLE(slot_number(slot->id)));
    for (int id = 0; id < SIGNAL_COUNT; id++)
        if (isfinite(slot->values[id]))
            SQL_RUN(store, "INSERT INTO slot_values VALUES (?1, ?2, ?3, ?4)",
                    WHOLE(slot_number(slot->id)), TEXT(signal_catalogue[id].key),
                    REAL(slot->values[id]), REAL(readings ? (double)readings[id] : NAN));
}

/* Of slots in their order. `readings` is NULL, or else for the only slot. */
static void load_values(struct store *store, struct slot *all, size_t count, int *readings)
{
    if (count == 0)
        return;
    SQL_ROWS(rows, store,
             "SELECT number, signal, value, readings FROM slot_values "
             "WHERE number BETWEEN ?1 AND ?2 ORDER BY number",
             WHOLE(slot_number(all[0].id)), WHOLE(slot_number(all[count - 1].id)));
    for (size_t i = 0; i < count; i++)
        slot_clear_values(&all[i]);
    for (struct slot *slot = all; sql_next_row(&rows);) {
        int64_t number = sql_whole(&rows);
        enum signal_id id = signal_find(sql_text(&rows));
        while (slot < all + count - 1 && slot_number(slot->id) < number)
            slot++;
        if (id == SIGNAL_COUNT || slot_number(slot->id) != number)
            continue;
        slot->values[id] = sql_real(&rows);
        if (readings)
            readings[id] = (int)sql_whole_or(&rows, 1);
    }
}

void store_put_open_slot(struct store *store, const struct open_slot *open)
{
    row_put(store, &open_slots, open);
    put_values(store, &open->slot, open->readings);
}

bool store_open_slot(struct store *store, struct open_slot *open)
{
    bool found = row_get(store, &open_slots, open, "");
    load_values(store, &open->slot, found, open->readings);
    return found;
}

void store_put_slot(struct store *store, const struct slot *slot)
{
    row_put(store, &slots, slot);
    put_values(store, slot, NULL);
}

void store_close_slot(struct store *store, const struct slot *slot, const struct open_slot *was)
{
    row_put(store, &slots, slot);
    put_values(store, slot, was->readings);
    SQL_RUN(store, "UPDATE slots SET unrated_s = ?2 WHERE number = ?1",
            WHOLE(slot_number(slot->id)), REAL(was->unrated_s));
}

void store_reopen_slot(struct store *store, struct open_slot *open)
{
    int64_t number = slot_number(open->slot.id);
    size_t count;
    AUTO(free)
    struct slot *closed = ROW_LOAD(store, &slots, &count, "WHERE number = ?1", WHOLE(number));
    if (count == 0)
        return;
    open->slot = *closed;
    load_values(store, &open->slot, 1, open->readings);
    open->unrated_s =
        (double)SQL_NUMBER(store, "SELECT unrated_s FROM slots WHERE number = ?1", WHOLE(number));
}

struct slot *store_slots(struct store *store, int32_t first_day, int32_t last_day, size_t *count)
{
    struct slot *all =
        ROW_LOAD(store, &slots, count, BY_SLOT_DATES, WHOLE(first_day), WHOLE(last_day));
    load_values(store, all, *count, NULL);
    return all;
}

bool store_has_signal(struct store *store, enum signal_id signal, int32_t first_day)
{
    return SQL_NUMBER(
        store, "SELECT EXISTS (SELECT 1 FROM slot_values WHERE number >= ?1 AND signal = ?2)",
        WHOLE(slot_number((struct slot_id){first_day, SLOT_NIGHT})),
        TEXT(signal_catalogue[signal].key));
}

bool store_slot_days(struct store *store, int32_t *first_day, int32_t *last_day)
{
    *first_day = (int32_t)SQL_NUMBER(store, "SELECT min(number) / 3 FROM slots");
    *last_day = (int32_t)SQL_NUMBER(store, "SELECT max(number) / 3 FROM slots");
    return *last_day > 0;
}

void store_put_pap_report(struct store *store, const struct pap_report *report, bool night)
{
    row_put(store, &spanned_reports, &(struct spanned_report){*report, night});
}

struct pap_report *store_pap_reports(struct store *store, bool night, int64_t from_s, int64_t to_s,
                                     size_t *count)
{
    return ROW_LOAD(store, &pap_reports, count,
                    "WHERE night = ?1 AND end_s >= ?2 AND end_s < ?3 ORDER BY start_s",
                    WHOLE(night), WHOLE(from_s), WHOLE(to_s));
}

void store_put_shutter_test(struct store *store, const struct shutter_test *test)
{
    row_put(store, &shutter_tests, test);
}

struct shutter_test *store_shutter_tests(struct store *store, int64_t from_s, int64_t to_s,
                                         size_t *count)
{
    return ROW_LOAD(store, &shutter_tests, count,
                    "WHERE time_s >= ?1 AND time_s < ?2 ORDER BY time_s", WHOLE(from_s),
                    WHOLE(to_s));
}

bool store_has_measures(struct store *store)
{
    return SQL_NUMBER(
        store, "SELECT EXISTS (SELECT 1 FROM phases) OR EXISTS (SELECT 1 FROM shutter_tests) "
               "OR EXISTS (SELECT 1 FROM slots WHERE in_use_s > 0) "
               "OR EXISTS (SELECT 1 FROM verdicts WHERE spo2_percent NOT NULL) "
               "OR EXISTS (SELECT 1 FROM undated_oximetry) "
               "OR EXISTS (SELECT 1 FROM undated_phases WHERE state = 'in_use')");
}
