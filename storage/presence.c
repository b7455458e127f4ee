#include "storage/presence.h"

#include "base/civil.h"
#include "storage/notices.h"
#include "storage/row.h"
#include "trend/break_habit.h"
#include "trend/power.h"

static const char *const gap_kind_names[] = {[GAP_BREAK] = "break", [GAP_OUTAGE] = "outage"};

/* clang-format off */
#define ROW struct presence
static const struct row_type presences = {"presence", sizeof(ROW), (const struct cell[]){
    CELL(INT64, began_s), CELL(INT64, resumed_s), CELL(INT64, running_s), CELL(INT64, breathing_s),
    NAMED_CELL(machine, machine_activity_names), CELL(INT64, notice_since_s), CELL(INT64, notice_ended_s),
    CELL(REAL, usual_break_h), CELL(REAL, break_limit_h), CELL(BOOL, power_is_shared),
    CELL(INT64, vacant_s), {0},
}};
#undef ROW

#define ROW struct gap
static const struct row_type gaps = {"gaps", sizeof(ROW), (const struct cell[]){
    CELL(INT64, start_s), CELL(INT64, end_s), {0},
}};
#undef ROW
/* clang-format on */

void store_put_presence(struct store *store, const struct presence *presence)
{
    row_put(store, &presences, presence);
}

struct presence store_presence(struct store *store)
{
    struct presence presence = {0};
    row_get(store, &presences, &presence, "");
    presence.notice_since_s = store_notice(store, NOTICE_NO_BREATHING).since_s;
    return presence;
}

void store_put_gap(struct store *store, enum gap_kind kind, struct gap gap)
{
    SQL_RUN(store, "DELETE FROM gaps WHERE kind = ?1 AND end_s NOT BETWEEN ?2 AND ?3",
            TEXT(gap_kind_names[kind]), WHOLE(gap.end_s - (int64_t)BREAK_HISTORY_DAYS * DAY_S),
            WHOLE(gap.end_s));
    SQL_RUN(store, "REPLACE INTO gaps (kind, start_s, end_s) VALUES (?1, ?2, ?3)",
            TEXT(gap_kind_names[kind]), WHOLE(gap.start_s), WHOLE(gap.end_s));
}

struct gap *store_gaps(struct store *store, enum gap_kind kind, int64_t from_s, size_t *count)
{
    return ROW_LOAD(store, &gaps, count,
                    "WHERE kind = ?1 AND end_s > ?2 AND NOT EXISTS (SELECT 1 FROM undated_boots b "
                    "WHERE coalesce(b.not_before_s, 0) < gaps.end_s "
                    "AND b.not_after_s > gaps.start_s AND EXISTS (SELECT 1 FROM undated_phases p "
                    "WHERE p.boot = b.number AND p.state = 'in_use')) ORDER BY start_s",
                    TEXT(gap_kind_names[kind]), WHOLE(from_s));
}

void store_add_presence(struct store *store, struct timeline *timeline)
{
    timeline->presence = store_presence(store);
    if (!timeline->presence.power_is_shared || timeline->slot_count == 0)
        return;
    size_t count;
    AUTO(free)
    struct gap *outages = store_gaps(store, GAP_OUTAGE, timeline->slots->start_s, &count);
    power_count_outages_as_off(timeline->slots, timeline->slot_count, outages, count);
}
