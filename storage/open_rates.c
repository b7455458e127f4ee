#include "storage/open_rates.h"

#include "storage/row.h"

/* clang-format off */
#define ROW struct open_rate
static const struct cell cells[] = {
    CELL(INT64, start_s), CELL(REAL, duration_s), CELL(REAL, rate_bpm), CELL(REAL, heart_rate_bpm),
    {0},
};
static const struct row_type open_rates = {"open_rates", sizeof(ROW), cells};
static const struct row_type stored_rates = {"phases", sizeof(ROW), cells};
#undef ROW
/* clang-format on */

void store_put_open_rates(struct store *store, const struct unsaved_rates *rates)
{
    for (size_t i = 0; i < rates->count; i++)
        row_put(store, &open_rates, &rates->all[i]);
}

struct open_rate *store_rates(struct store *store, int64_t from_s, int64_t to_s, bool all,
                              size_t *count)
{
    return ROW_LOAD(store, &stored_rates, count,
                    "WHERE start_s >= ?1 AND start_s < ?2 AND coalesce(rate_bpm, heart_rate_bpm) "
                    "UNION ALL SELECT start_s, duration_s, rate_bpm, heart_rate_bpm "
                    "FROM open_rates WHERE ?3 AND start_s >= ?1 AND start_s < ?2 ORDER BY start_s",
                    WHOLE(from_s), WHOLE(to_s), WHOLE(all));
}

void store_drop_open_rates(struct store *store, int64_t before_s)
{
    SQL_RUN(store, "DELETE FROM open_rates WHERE start_s < ?1", WHOLE(before_s));
}

void store_withdraw_rates(struct store *store, int64_t from_s, int64_t to_s, const char *reason)
{
    SQL_RUN(store, "DELETE FROM open_rates WHERE start_s >= ?1 AND start_s < ?2", WHOLE(from_s),
            WHOLE(to_s));
    SQL_RUN(store,
            "UPDATE phases SET rate_bpm = NULL, quality = 0, reason = ?3 "
            "WHERE start_s >= ?1 AND start_s < ?2 AND rate_bpm IS NOT NULL",
            WHOLE(from_s), WHOLE(to_s), TEXT(reason));
}
