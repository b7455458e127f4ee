#include "storage/prescription.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "sql/sql.h"
#include "storage/verdicts.h"

struct prescription store_prescription(struct store *store, int64_t time_s)
{
    struct prescription set = prescription_empty();
    SQL_ROWS(rows, store, "SELECT part, value FROM prescribed WHERE since_s <= ?1 ORDER BY since_s",
             WHOLE(time_s));
    while (sql_next_row(&rows)) {
        const char *key = sql_text(&rows);
        double value = sql_real(&rows);
        for (enum prescription_part part = 0; part < PART_RATE_LOW; part++)
            if (strcmp(key, part_types[part].key) == 0)
                prescription_put(&set, part, value);
    }
    set.limits = store_limits(store, set.limits);
    return set;
}

void store_put_prescription(struct store *store, const struct prescription *set, int64_t since_s)
{
    /* Later rows were dated by a clock that was ahead. */
    SQL_RUN(store, "DELETE FROM prescribed WHERE since_s >= ?1", WHOLE(since_s));
    for (enum prescription_part part = 0; part < PART_RATE_LOW; part++)
        SQL_RUN(store,
                "INSERT INTO prescribed SELECT ?1, ?2, ?3 WHERE ?3 IS NOT "
                "(SELECT value FROM prescribed WHERE part = ?1 ORDER BY since_s DESC LIMIT 1)",
                TEXT(part_types[part].key), WHOLE(since_s), REAL(prescription_get(set, part)));
    store_put_limits(store, set->limits);
}

struct prescription_in_force store_prescription_in_force(struct store *store, int64_t time_s,
                                                         const struct prescription *configured,
                                                         const struct use_settings *use,
                                                         const struct trend_settings *trend)
{
    return prescription_resolve(store_prescription(store, time_s), *configured,
                                prescription_defaults(use, trend));
}

struct day_hours *store_hours_due(struct store *store, int32_t first_day, int32_t last_day,
                                  const struct prescription *configured,
                                  const struct use_settings *use)
{
    struct day_hours *days = memory_new((size_t)(last_day - first_day) + 1, sizeof *days);
    for (int32_t day = first_day; day <= last_day; day++) {
        struct prescription set = store_prescription(store, civil_local_time(day + 1, 0) - 1);
        double hours = prescription_or(set, *configured).use_h;
        days[day - first_day] =
            (struct day_hours){isnan(hours) ? use->prescribed_h : hours, isnan(hours)};
    }
    return days;
}
