#include "storage/open_rates.h"

#include "base/memory.h"
#include "sql/sql.h"

void store_put_open_rates(struct store *store, const struct unsaved_rates *rates)
{
    for (const struct timed_rate *rate = rates->all; rate < rates->all + rates->count; rate++)
        SQL_RUN(store, "REPLACE INTO open_rates VALUES (?1, ?2, ?3)", WHOLE(rate->start_s),
                REAL(rate->duration_s), REAL(rate->rate_bpm));
    for (size_t i = 0; i < rates->reading_count; i++) {
        const struct open_reading *kept = &rates->readings[i];
        SQL_RUN(store, "REPLACE INTO open_readings VALUES (?1, ?2, ?3)", REAL(kept->time_s),
                TEXT(signal_catalogue[kept->reading.signal].key), REAL(kept->reading.value));
    }
}

struct timed_rate *store_rates(struct store *store, int64_t from_s, int64_t to_s, bool all,
                               size_t *count)
{
    SQL_ROWS(rows, store,
             "SELECT start_s, duration_s, rate_bpm FROM phases "
             "WHERE start_s >= ?1 AND start_s < ?2 AND rate_bpm NOT NULL "
             "UNION ALL SELECT start_s, duration_s, rate_bpm FROM open_rates "
             "WHERE ?3 AND start_s >= ?1 AND start_s < ?2 ORDER BY start_s",
             WHOLE(from_s), WHOLE(to_s), WHOLE(all));
    struct timed_rate *rates = NULL;
    for (*count = 0; sql_next_row(&rows); ++*count) {
        rates = memory_grow(rates, *count, sizeof *rates);
        rates[*count].start_s = sql_whole(&rows);
        rates[*count].duration_s = sql_real(&rows);
        rates[*count].rate_bpm = sql_real(&rows);
    }
    return rates;
}

double *store_take_open_readings(struct store *store, enum signal_id id, int64_t before_s,
                                 size_t *count)
{
    SQL_ROWS(rows, store,
             "DELETE FROM open_readings WHERE signal = ?1 AND time_s < ?2 RETURNING value",
             TEXT(signal_catalogue[id].key), WHOLE(before_s));
    double *values = NULL;
    for (*count = 0; sql_next_row(&rows); ++*count) {
        values = memory_grow(values, *count, sizeof *values);
        values[*count] = sql_real(&rows);
    }
    return values;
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
