#include "ward/store/hours.h"

#include <string.h>

#include "base/memory.h"
#include "trend/hours.h"

static const double MAX_RATE_BPM = 200; /* no gateway measures more */

void hours_take(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *hours = json_object_get(message->data, "hours");
    const json_t *rates = json_object_get(hours, "rates_bpm");
    int64_t start_s = incoming_time(hours, "start");
    if (!start_s || message->is_misdated)
        return;
    struct message_stamp stamp =
        incoming_stamp_if(message, strcmp(message->type, "slot_summary") == 0);
    for (size_t i = 0; i < json_array_size(rates) && i < MAX_HOURS && start_s < message->time_s;
         i++, start_s += HOUR_S) {
        double rate_bpm = json_number_value(json_array_get(rates, i)); /* 0 unless a number */
        if (rate_bpm > 0 && rate_bpm <= MAX_RATE_BPM)
            SQL_RUN(db,
                    "INSERT INTO hours VALUES (?1, ?2, ?3, ?4) "
                    "ON CONFLICT DO UPDATE SET stamp = ?3, rate_bpm = ?4 WHERE stamp < ?3",
                    WHOLE(stretch), WHOLE(start_s), TEXT(stamp.text), REAL(rate_bpm));
    }
    SQL_RUN(db,
            "DELETE FROM hours WHERE stretch = ?1 "
            "AND start_s < (SELECT max(start_s) FROM hours WHERE stretch = ?1) - ?2",
            WHOLE(stretch), WHOLE(MAX_HOURS * (int64_t)HOUR_S));
}

/* Where two gateways have the same hour, the later gateway's counts. */
void hours_load(struct store *db, int64_t person, struct timeline *timeline)
{
    SQL_ROWS(rows, db,
             "SELECT start_s, rate_bpm, max(s.id) FROM stretches s JOIN hours ON stretch = s.id "
             "WHERE person = ?1 AND (ended_s IS NULL OR start_s < ended_s) "
             "GROUP BY start_s ORDER BY start_s",
             WHOLE(person));
    while (sql_next_row(&rows)) {
        struct trace_step step = {sql_whole(&rows), HOUR_S, .measured_s = HOUR_S};
        step.value = sql_real(&rows);
        timeline->steps = memory_grow(timeline->steps, timeline->step_count, sizeof step);
        timeline->steps[timeline->step_count++] = step;
    }
}
