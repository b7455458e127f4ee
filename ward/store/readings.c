#include "ward/store/readings.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "ward/store/hours.h"
#include "ward/store/tables.h"

/* More slots than any alert's evidence has. */
enum {
    MAX_EVIDENCE_SLOTS = 100
};

#define MEASURE(object, key) REAL(incoming_measure(object, key))

static void note_newest_rate(struct store *db, int64_t stretch, const json_t *slot,
                             const char *stamp)
{
    double rate_bpm = incoming_measure(slot, "rate_bpm");
    int64_t end_s = incoming_time(slot, "end");
    char by_slot[32 + sizeof(struct message_stamp)];
    snprintf(by_slot, sizeof by_slot, "%011lld %s", (long long)end_s, stamp);
    if (!isnan(rate_bpm) && tables_advance_stamp(db, stretch, "rate", by_slot))
        SQL_RUN(db,
                "UPDATE latest SET rate_s = ?2, change_share = ?3 WHERE stretch = ?1 "
                "AND NOT EXISTS (SELECT 1 FROM stretches WHERE id = ?1 AND ended_s < ?2)",
                WHOLE(stretch), WHOLE(end_s),
                REAL(fabs(rate_bpm / incoming_measure(slot, "baseline_bpm") - 1)));
}

/* Those in this ward's catalogue. A lesser account of the slot only fills gaps. */
static void take_values(struct store *db, int64_t stretch, int64_t number, const json_t *signals,
                        bool is_best)
{
    for (int id = 0; id < SIGNAL_COUNT; id++) {
        const struct signal *signal = &signal_catalogue[id];
        double value = json_get_number(signals, signal->key);
        if (signal_is_possible(signal, value))
            SQL_RUN(db,
                    "INSERT INTO slot_values VALUES (?1, ?2, ?3, ?4) "
                    "ON CONFLICT DO UPDATE SET value = ?4 WHERE ?5",
                    WHOLE(stretch), WHOLE(number), TEXT(signal->key), REAL(value), WHOLE(is_best));
    }
}

/* `summary` is NULL for a slot of an alert's evidence, which serves until its summary comes. */
static void take_slot(struct store *db, int64_t stretch, const struct incoming *message,
                      const json_t *slot, const json_t *summary)
{
    int64_t number = incoming_slot_number(slot);
    int64_t start_s = incoming_time(slot, "start"), end_s = incoming_time(slot, "end");
    if (!number || !start_s || end_s <= start_s)
        return;
    const json_t *use = json_object_get(summary, "use"), *hours = json_object_get(use, "state_h");
    /* The hours are rounded, so a day's sum of them would be rounded twice. */
    double in_use_h = incoming_count(use, "in_use_s") > 0
                          ? (double)incoming_count(use, "in_use_s") / HOUR_S
                          : incoming_measure(hours, "in_use");
    struct message_stamp stamp = incoming_stamp_if(message, summary);
    bool is_best = SQL_RUN(
        db,
        "INSERT INTO slots VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14) "
        "ON CONFLICT DO UPDATE SET (stamp, start_s, end_s, start_min, rate_bpm, off_h, idle_h, "
        "in_use_h, unusable_h, baseline_bpm, threshold_bpm, in_episode) = "
        "(?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14) "
        "WHERE (?7 NOT NULL, ifnull(?10, -1), ifnull(?8, 0) + ifnull(?9, 0), ?3) > "
        "(rate_bpm NOT NULL, ifnull(in_use_h, -1), ifnull(off_h, 0) + ifnull(idle_h, 0), stamp)",
        WHOLE(stretch), WHOLE(number), TEXT(stamp.text), WHOLE(start_s), WHOLE(end_s),
        WHOLE(incoming_clock_min(slot, "start")), MEASURE(slot, "rate_bpm"), MEASURE(hours, "off"),
        MEASURE(hours, "idle"), REAL(in_use_h), MEASURE(hours, "unusable"),
        MEASURE(slot, "baseline_bpm"),
        MEASURE(json_object_get(summary, "verdict"), "threshold_bpm"),
        WHOLE(json_is_object(json_object_get(summary, "open_episode"))));
    take_values(db, stretch, number, json_object_get(summary, "signals"), is_best);
    if (!message->is_misdated)
        note_newest_rate(db, stretch, slot, stamp.text);
}

static void take_night(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *night = message->data;
    if (strcmp(json_get_text(night, "span"), "night") != 0 || !incoming_time(night, "start"))
        return;
    SQL_RUN(db,
            "REPLACE INTO nights SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8 WHERE NOT EXISTS "
            "(SELECT 1 FROM nights WHERE stretch = ?1 AND start_s = ?2 "
            "AND (ifnull(observed_h, 0), stamp) >= (ifnull(?5, 0), ?3))",
            WHOLE(stretch), WHOLE(incoming_time(night, "start")), TEXT(message->stamp.text),
            WHOLE(incoming_time(night, "end")), MEASURE(night, "observed_h"),
            MEASURE(night, "apneas"), MEASURE(night, "hypopneas"), MEASURE(night, "leak_l_s"));
}

static void take_shutter_test(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *test = json_object_get(message->data, "test");
    if (!incoming_time(test, "time"))
        return;
    SQL_RUN(db,
            "REPLACE INTO shutter_tests SELECT ?1, ?2, ?3, ?4, ?5 WHERE NOT EXISTS "
            "(SELECT 1 FROM shutter_tests WHERE stretch = ?1 AND time_s = ?2 AND stamp >= ?3)",
            WHOLE(stretch), WHOLE(incoming_time(test, "time")), TEXT(message->stamp.text),
            MEASURE(test, "resistance_intercept_pa_s_l"), MEASURE(test, "compliance_l_pa"));
}

void readings_take(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *data = message->data;
    hours_take(db, stretch, message);
    if (strcmp(message->type, "slot_summary") == 0) {
        take_slot(db, stretch, message, json_object_get(data, "slot"), data);
    } else if (strcmp(message->type, "pap_report") == 0) {
        take_night(db, stretch, message);
    } else if (strcmp(message->type, "shutter_test") == 0) {
        take_shutter_test(db, stretch, message);
    } else if (strcmp(message->topic, "clinical") == 0) { /* a test alert's evidence is made up */
        const json_t *slots = json_object_get(json_object_get(data, "evidence"), "slots");
        for (size_t i = 0; i < json_array_size(slots) && i < MAX_EVIDENCE_SLOTS; i++)
            take_slot(db, stretch, message, json_array_get(slots, i), NULL);
    }
}

static void read_slot(struct sql_rows *rows, int64_t number, struct slot *slot,
                      struct verdict *verdict)
{
    *slot = (struct slot){slot_numbered(number)};
    slot->start_s = sql_whole(rows);
    slot->end_s = sql_whole(rows);
    slot->rate_bpm = sql_real(rows);
    for (int state = 0; state < THERAPY_STATES; state++)
        slot->state_s[state] = fmax(0, sql_real(rows)) * HOUR_S; /* unknown is not observed */

    *verdict = verdict_unjudged(slot->id, slot->rate_bpm);
    verdict->baseline_bpm = sql_real(rows);
    verdict->threshold_bpm = sql_real(rows);
    verdict->in_episode = sql_whole(rows);
}

/* Each from the gateway that measured most of the slot. */
static void load_values(struct store *db, int64_t person, struct slot *slot)
{
    slot_clear_values(slot);
    SQL_ROWS(rows, db,
             "SELECT signal, value FROM person_slots JOIN slot_values USING (stretch, number) "
             "WHERE person = ?1 AND number = ?2 ORDER BY rate_bpm NOT NULL, in_use_h, stretch",
             WHOLE(person), WHOLE(slot_number(slot->id)));
    while (sql_next_row(&rows)) {
        enum signal_id id = signal_find(sql_text(&rows));
        if (id != SIGNAL_COUNT)
            slot->values[id] = sql_real(&rows);
    }
}

/* Where two gateways have the same slot, that which measured more of it counts. */
static void load_slots(struct store *db, int64_t person, struct timeline *timeline)
{
    size_t room = (size_t)(timeline->last_day - timeline->first_day + 1) * SLOT_KINDS;
    timeline->slots = memory_new(room, sizeof *timeline->slots);
    timeline->verdicts = memory_new(room, sizeof *timeline->verdicts);
    SQL_ROWS(rows, db,
             "SELECT number, start_s, end_s, rate_bpm, off_h, idle_h, in_use_h, unusable_h, "
             "baseline_bpm, threshold_bpm, in_episode FROM person_slots "
             "WHERE person = ?1 AND number BETWEEN ?2 AND ?3 "
             "ORDER BY number, rate_bpm IS NULL, in_use_h DESC, stretch DESC",
             WHOLE(person), WHOLE(slot_number((struct slot_id){timeline->first_day, SLOT_NIGHT})),
             WHOLE(slot_number((struct slot_id){timeline->last_day, SLOT_EVENING})));
    for (int64_t before = 0; sql_next_row(&rows);) {
        int64_t number = sql_whole(&rows);
        if (number != before)
            read_slot(&rows, number, &timeline->slots[timeline->slot_count++],
                      &timeline->verdicts[timeline->verdict_count++]);
        before = number;
    }
    for (size_t i = 0; i < timeline->slot_count; i++)
        load_values(db, person, &timeline->slots[i]);
}

/* The charts mark the slots that raised an alert or made it worse. */
static void mark_alerts(struct store *db, int64_t person, struct timeline *timeline)
{
    SQL_ROWS(rows, db,
             "SELECT alert_slot FROM stretches s JOIN events ON stretch = s.id "
             "WHERE person = ?1 AND alert_slot > 0",
             WHOLE(person));
    while (sql_next_row(&rows)) {
        int64_t number = sql_whole(&rows);
        for (size_t i = 0; i < timeline->verdict_count; i++) {
            if (slot_number(timeline->verdicts[i].id) == number) {
                timeline->verdicts[i].event = EPISODE_ESCALATED;
                timeline->verdicts[i].in_episode = true;
            }
        }
    }
}

/* A night runs from noon to noon, and has the date of its morning. */
static void load_nights(struct store *db, int64_t person, struct timeline *timeline)
{
    SQL_ROWS(rows, db,
             "SELECT start_s, end_s, max(observed_h), apneas, hypopneas, leak_l_s "
             "FROM stretches s JOIN nights ON stretch = s.id WHERE person = ?1 AND start_s >= ?2 "
             "AND start_s < min(?3, ifnull(ended_s, ?3)) AND observed_h NOT NULL "
             "GROUP BY start_s ORDER BY start_s",
             WHOLE(person), WHOLE(civil_local_time(timeline->first_day - 1, DAY_S / 2)),
             WHOLE(civil_local_time(timeline->last_day, DAY_S / 2)));
    while (sql_next_row(&rows)) {
        struct pap_report night = {.start_s = (double)sql_whole(&rows)};
        night.end_s = (double)sql_whole(&rows);
        night.observed_s = sql_real(&rows) * HOUR_S;
        night.apneas = (int)sql_whole(&rows);
        night.hypopneas = (int)sql_whole(&rows);
        night.leak_l_s = sql_real(&rows);
        timeline->nights = memory_grow(timeline->nights, timeline->night_count, sizeof night);
        timeline->nights[timeline->night_count++] = night;
    }
}

static void load_shutter_tests(struct store *db, int64_t person, struct timeline *timeline)
{
    SQL_ROWS(rows, db,
             "SELECT time_s, resistance_pa_s_l, compliance_l_pa "
             "FROM stretches s JOIN shutter_tests ON stretch = s.id WHERE person = ?1 "
             "AND time_s >= ?2 AND time_s < min(?3, ifnull(ended_s, ?3)) ORDER BY time_s",
             WHOLE(person), WHOLE(civil_local_time(timeline->first_day, 0)),
             WHOLE(civil_local_time(timeline->last_day + 1, 0)));
    while (sql_next_row(&rows)) {
        struct shutter_test test = {.time_s = sql_whole(&rows)};
        test.resistance_intercept_pa_s_l = sql_real(&rows);
        test.compliance_l_pa = sql_real(&rows);
        timeline->shutter_tests =
            memory_grow(timeline->shutter_tests, timeline->shutter_test_count, sizeof test);
        timeline->shutter_tests[timeline->shutter_test_count++] = test;
    }
}

struct timeline readings_timeline(struct store *db, int64_t person, int32_t first_day,
                                  int32_t last_day)
{
    struct timeline timeline = {.first_day = first_day, .last_day = last_day};
    load_slots(db, person, &timeline);
    mark_alerts(db, person, &timeline);
    load_nights(db, person, &timeline);
    load_shutter_tests(db, person, &timeline);
    return timeline;
}

struct slot_settings readings_slot_settings(struct store *db, int64_t person)
{
    struct slot_settings settings = slot_settings_defaults();
    int *starts_min[SLOT_KINDS] = {&settings.night_start_min, &settings.day_start_min,
                                   &settings.evening_start_min};
    SQL_ROWS(rows, db,
             "SELECT max(number), start_min FROM person_slots WHERE person = ?1 "
             "GROUP BY number % ?2",
             WHOLE(person), WHOLE(SLOT_KINDS));
    while (sql_next_row(&rows)) {
        enum slot_kind kind = slot_numbered(sql_whole(&rows)).kind;
        *starts_min[kind] = (int)sql_whole(&rows);
    }
    return settings;
}

int32_t readings_last_day(struct store *db, int64_t person, int32_t day)
{
    return slot_numbered(SQL_NUMBER(db,
                                    "SELECT max(number) FROM person_slots "
                                    "WHERE person = ?1 AND number <= ?2",
                                    WHOLE(person),
                                    WHOLE(slot_number((struct slot_id){day, SLOT_EVENING}))))
        .day;
}
