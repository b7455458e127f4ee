#include "storage/undated.h"

#include "storage/row.h"

/* Each begins with its measurement, so that the measurement's cells serve for both structs. */
struct phase_row {
    struct phase phase;
    int64_t boot;
};

struct report_row {
    struct pap_report report;
    int64_t boot;
    bool night;
};

/* clang-format off */
#define ROW struct undated_boot
static const struct row_type boots = {"undated_boots", sizeof(ROW), (const struct cell[]){
    CELL(INT64, number), CELL(TEXT, boot_id), CELL(REAL, first_s), CELL(REAL, last_s),
    CELL(REAL, not_before_s), CELL(REAL, not_after_s), {0},
}};
#undef ROW

#define ROW struct phase
static const struct cell phase_cells[] = {
    {"boot", CELL_INT64, .offset = offsetof(struct phase_row, boot)},
    CELL(REAL, start_s), CELL(REAL, duration_s), NAMED_CELL(state, therapy_state_names),
    CELL(REAL, rate_bpm), CELL(REAL, heart_rate_bpm), CELL(REAL, quality),
    NAMED_CELL(reason, phase_reason_names), {0},
};
static const struct row_type phase_rows = {"undated_phases", sizeof(struct phase_row), phase_cells};
static const struct row_type phases = {"undated_phases", sizeof(ROW), phase_cells + 1};
#undef ROW

#define ROW struct pap_report
static const struct cell report_cells[] = {
    {"boot", CELL_INT64, .offset = offsetof(struct report_row, boot)},
    {"night", CELL_BOOL, .offset = offsetof(struct report_row, night)},
    PAP_REPORT_CELLS, {0},
};
static const struct row_type report_rows = {"undated_pap_reports", sizeof(struct report_row), report_cells};
static const struct row_type reports = {"undated_pap_reports", sizeof(ROW), report_cells + 2};
#undef ROW

#define ROW struct undated_oximetry
static const struct row_type oximetry = {"undated_oximetry", sizeof(ROW), (const struct cell[]){
    CELL(INT64, boot), CELL(REAL, end_s), CELL_AS("valid_s", REAL, tally.valid_s),
    CELL_AS("spo2_sum", REAL, tally.spo2_sum), CELL_AS("pulse_s", REAL, tally.pulse_s),
    CELL_AS("pulse_sum", REAL, tally.pulse_sum),
    CELL_AS("under_target_s", REAL, tally.under_target_s), CELL_AS("dips", INT, tally.dips[0]), {0},
}};
#undef ROW
/* clang-format on */

void store_put_undated_boot(struct store *store, const struct undated_boot *boot)
{
    row_put(store, &boots, boot);
}

struct undated_boot *store_undated_boots(struct store *store, size_t *count)
{
    return ROW_LOAD(store, &boots, count, "ORDER BY number");
}

void store_put_undated_phase(struct store *store, int64_t boot, const struct phase *phase)
{
    row_put(store, &phase_rows, &(struct phase_row){*phase, boot});
}

struct phase *store_undated_phases(struct store *store, int64_t boot, size_t *count)
{
    return ROW_LOAD(store, &phases, count, "WHERE boot = ?1 ORDER BY start_s", WHOLE(boot));
}

void store_put_undated_pap_report(struct store *store, int64_t boot,
                                  const struct pap_report *report, bool night)
{
    row_put(store, &report_rows, &(struct report_row){*report, boot, night});
}

struct pap_report *store_undated_pap_reports(struct store *store, int64_t boot, bool night,
                                             size_t *count)
{
    return ROW_LOAD(store, &reports, count, "WHERE boot = ?1 AND night = ?2 ORDER BY start_s",
                    WHOLE(boot), WHOLE(night));
}

void store_put_undated_oximetry(struct store *store, const struct undated_oximetry *minute)
{
    row_put(store, &oximetry, minute);
}

struct undated_oximetry *store_undated_oximetry(struct store *store, int64_t boot, size_t *count)
{
    return ROW_LOAD(store, &oximetry, count, "WHERE boot = ?1 ORDER BY end_s", WHOLE(boot));
}

int64_t store_undated_use_until_s(struct store *store)
{
    return SQL_NUMBER(store,
                      "SELECT max(not_after_s - last_s + start_s + duration_s) FROM undated_boots "
                      "JOIN undated_phases ON boot = number WHERE state = 'in_use'");
}

void store_remove_undated_boot(struct store *store, int64_t boot)
{
    SQL_RUN(store, "DELETE FROM undated_phases WHERE boot = ?1", WHOLE(boot));
    SQL_RUN(store, "DELETE FROM undated_pap_reports WHERE boot = ?1", WHOLE(boot));
    SQL_RUN(store, "DELETE FROM undated_oximetry WHERE boot = ?1", WHOLE(boot));
    SQL_RUN(store, "DELETE FROM undated_boots WHERE number = ?1", WHOLE(boot));
}
