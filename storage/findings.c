#include "storage/findings.h"

#include "base/civil.h"
#include "storage/measures.h"
#include "storage/notices.h"
#include "storage/presence.h"
#include "storage/row.h"
#include "storage/setups.h"
#include "storage/traces.h"

/* clang-format off */
#define ROW struct use_spell
static const struct row_type use_spells = {"use_spell", sizeof(ROW), (const struct cell[]){
    CELL(BOOL, open), NAMED_CELL(kind, use_kind_names), CELL_AS("since", DATE, since_day),
    CELL(REAL, usual_h), CELL(INT, level), CELL(BOOL, is_stopped),
    CELL_AS("settled", DATE, settled_day), {0},
}};
#undef ROW

#define ROW struct action
static const struct row_type actions = {"actions", sizeof(ROW), (const struct cell[]){
    CELL(INT64, time_s), NAMED_CELL(kind, action_names), CELL_AS("by_whom", TEXT, by),
    CELL(TEXT, note), {0},
}};
#undef ROW
/* clang-format on */

void store_put_use_spell(struct store *store, const struct use_spell *spell)
{
    row_put(store, &use_spells, spell);
}

struct use_spell store_use_spell(struct store *store)
{
    struct use_spell spell = {0};
    row_get(store, &use_spells, &spell, "");
    return spell;
}

void store_put_action(struct store *store, const struct action *action)
{
    row_put(store, &actions, action);
}

struct timeline store_timeline(struct store *store, int32_t first_day, int32_t last_day)
{
    int64_t from_s = civil_local_time(first_day, 0);
    int64_t to_s = civil_local_time(last_day + 1, 0);
    struct timeline all = {.first_day = first_day, .last_day = last_day};
    all.slots = store_slots(store, first_day, last_day, &all.slot_count);
    all.verdicts = store_verdicts(store, first_day, last_day, &all.verdict_count);
    all.actions = ROW_LOAD(store, &actions, &all.action_count,
                           "WHERE time_s >= ?1 AND time_s < ?2 ORDER BY time_s, rowid",
                           WHOLE(from_s), WHOLE(to_s));
    all.nights = store_pap_reports(store, true, from_s, to_s, &all.night_count);
    all.shutter_tests = store_shutter_tests(store, from_s, to_s, &all.shutter_test_count);
    all.episode = store_episode(store);
    all.use_spell = store_use_spell(store);
    store_add_presence(store, &all);
    all.steps = store_last_steps(store, TRACE_RATE_KEY, 2 * DAY_S + HOUR_S, &all.step_count);
    all.has_setup = store_last_setup(store, &all.setup);
    all.notices = store_notices(store);
    return all;
}
