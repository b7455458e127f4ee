#include "storage/setups.h"

#include "storage/row.h"

#define ROW struct setup_record
static const struct cell setup_cells[] = {
    CELL(REAL, time_s),
    CELL(BOOL, passed),
    CELL_AS("by_whom", TEXT, by),
    CELL(TEXT, problem),
    CELL(TEXT, finding),
    CELL(TEXT, advice),
    CELL(TEXT, device),
    CELL(TEXT, channel),
    CELL(REAL, gain),
    CELL(REAL, resting_level),
    CELL(TEXT, resting_unit),
    CELL(REAL, noise_pa),
    CELL(TEXT, response),
    CELL(BOOL, inverted),
    CELL(REAL, machine_pa),
    CELL(REAL, machine_period_s),
    CELL(REAL, breath_pa),
    CELL(REAL, margin),
    CELL(REAL, rate_bpm),
    CELL(REAL, counted_bpm),
    CELL(TEXT, flow_device),
    CELL(REAL, flow_l_min),
    {0},
};
static const struct row_type setups = {"setups", sizeof(ROW), setup_cells};
#undef ROW

void store_put_setup(struct store *store, const struct setup_record *record)
{
    row_put(store, &setups, record);
}

bool store_last_setup(struct store *store, struct setup_record *record)
{
    return row_get(store, &setups, record, "ORDER BY rowid DESC LIMIT 1");
}

int store_setup_count(struct store *store)
{
    return (int)SQL_NUMBER(store, "SELECT count(*) FROM setups");
}

bool store_has_seen_breathing(struct store *store)
{
    return SQL_NUMBER(store, "SELECT EXISTS (SELECT 1 FROM phases WHERE rate_bpm NOT NULL) "
                             "OR EXISTS (SELECT 1 FROM slots WHERE rate_bpm NOT NULL) "
                             "OR EXISTS (SELECT 1 FROM setups WHERE rate_bpm NOT NULL)") != 0;
}
