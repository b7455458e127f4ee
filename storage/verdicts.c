#include "storage/verdicts.h"

#include "storage/row.h"

/* clang-format off */
#define ROW struct verdict
static const struct row_type verdicts = {"verdicts", sizeof(ROW), (const struct cell[]){
    CELL_AS("number", SLOT, id), CELL(REAL, rate_bpm), CELL(REAL, baseline_bpm),
    CELL(REAL, spread_bpm), CELL(REAL, threshold_bpm), CELL(REAL, c), CELL(REAL, c_threshold),
    NAMED_CELL(state, verdict_state_names), NAMED_CELL(rule, verdict_rule_names),
    NAMED_CELL(event, episode_event_names), NAMED_CELL(outcome, episode_outcome_names),
    CELL(BOOL, in_episode), NAMED_CELL(episode_kind, episode_kind_names),
    NAMED_CELL(baseline_source, baseline_source_names),
    CELL_AS("low_limit_bpm", REAL, limits.low_bpm),
    CELL_AS("high_limit_bpm", REAL, limits.high_bpm),
    CELL(REAL, pooled_rise_percent), CELL(REAL, pooled_c), CELL(REAL, outside_bpm),
    {"combined_state", CELL_NAME, offsetof(ROW, combined.state), sizeof(int), combined_state_names},
    CELL_AS("combined_in_episode", BOOL, combined.is_in_episode),
    CELL_AS("combined_level", REAL, combined.level),
    CELL_AS("spo2_percent", REAL, combined.spo2_percent),
    CELL_AS("pulse_bpm", REAL, combined.pulse_bpm),
    CELL_AS("usual_spo2_percent", REAL, combined.usual_spo2_percent),
    CELL_AS("usual_pulse_bpm", REAL, combined.usual_pulse_bpm), {0},
}};
#undef ROW

#define ROW struct episode
static const struct row_type episodes = {"episodes", sizeof(ROW), (const struct cell[]){
    CELL_AS("number", SLOT, opened), CELL(BOOL, open), CELL_AS("since", DATE, since_day),
    CELL(INT, level), CELL_AS("reported", DATE, reported_day), CELL(REAL, reported_rise_percent),
    NAMED_CELL(kind, episode_kind_names), CELL_AS("eased_percent", REAL, bar_percent),
    CELL(BOOL, limit_reported), CELL(BOOL, fall_reported), CELL(SLOT, seen), CELL(REAL, seen_bpm),
    CELL(REAL, day_before_bpm), {0},
}};
#undef ROW

#define ROW struct rate_limits
static const struct row_type own_limits = {"limits", sizeof(ROW), (const struct cell[]){
    CELL(REAL, low_bpm), CELL(REAL, high_bpm), {0},
}};
#undef ROW
/* clang-format on */

#define LATEST_EPISODE \
    "ORDER BY open DESC, iif(open, reported, '') DESC, seen * open DESC, number DESC LIMIT 1"

void store_put_verdict(struct store *store, const struct verdict *verdict)
{
    row_put(store, &verdicts, verdict);
}

struct verdict *store_verdicts(struct store *store, int32_t first_day, int32_t last_day,
                               size_t *count)
{
    return ROW_LOAD(store, &verdicts, count, BY_SLOT_DATES, WHOLE(first_day), WHOLE(last_day));
}

void store_put_episode(struct store *store, const struct episode *episode)
{
    row_put(store, &episodes, episode);
}

struct episode store_episode(struct store *store)
{
    struct episode episode = {0};
    row_get(store, &episodes, &episode, LATEST_EPISODE);
    return episode;
}

struct episode store_episode_of(struct store *store, enum episode_kind kind)
{
    struct episode episode = {0};
    row_get(store, &episodes, &episode,
            kind == EPISODE_LOW ? "WHERE kind = 'low' " LATEST_EPISODE
                                : "WHERE kind = 'high' " LATEST_EPISODE);
    return episode;
}

void store_put_limits(struct store *store, struct rate_limits limits)
{
    row_put(store, &own_limits, &limits);
}

struct rate_limits store_limits(struct store *store, struct rate_limits otherwise)
{
    struct rate_limits own = otherwise;
    row_get(store, &own_limits, &own, "");
    return rate_limits_or(own, otherwise);
}
