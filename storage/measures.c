#include "storage/measures.h"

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
    CELL_AS("unusable_s", REAL, state_s[THERAPY_UNUSABLE]), \
    CELL_AS("purity_percent", REAL, concentrator.purity_percent), \
    CELL(REAL, lowest_purity_percent), \
    CELL_AS("flow_l_min", REAL, concentrator.flow_l_min), \
    CELL_AS("running_h", REAL, concentrator.running_h), \
    CELL_AS("alarm_bits", BITS, concentrator.alarm_bits)

static const struct row_type slots = {"slots", sizeof(ROW), (const struct cell[]){
    TALLY_CELLS, CELL(INT64, end_s), CELL(REAL, rate_bpm), CELL(REAL, heart_rate_bpm),
    CELL(INT, phases), {0},
}};

_Static_assert(offsetof(struct open_slot, slot) == 0, "the tally's offsets serve for both structs");
static const struct row_type open_slots = {"open_slot", sizeof(struct open_slot), (const struct cell[]){
    TALLY_CELLS,
#undef ROW
#define ROW struct open_slot
    CELL(INT, purity_readings), CELL(INT, flow_readings), CELL(REAL, until_s),
    CELL(REAL, phase_due_s), CELL(REAL, unrated_s), {0},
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

void store_put_open_slot(struct store *store, const struct open_slot *open)
{
    row_put(store, &open_slots, open);
}

bool store_open_slot(struct store *store, struct open_slot *open)
{
    return row_get(store, &open_slots, open, "");
}

void store_put_slot(struct store *store, const struct slot *slot)
{
    row_put(store, &slots, slot);
}

struct slot *store_slots(struct store *store, int32_t first_day, int32_t last_day, size_t *count)
{
    return ROW_LOAD(store, &slots, count, BY_SLOT_DATES, WHOLE(first_day), WHOLE(last_day));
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
               "OR EXISTS (SELECT 1 FROM undated_phases WHERE state = 'in_use')");
}
