#include "ward/store/prescriptions.h"

#include <math.h>
#include <string.h>

#include "trend/slot.h"
#include "ward/store/older_gateways.h"

#define OF_PERSON "FROM person_prescriptions WHERE owner = ?1 "

/* PRESCRIPTION_PARTS if there is none with this key. */
static enum prescription_part part_of(const char *key)
{
    enum prescription_part part = 0;
    while (part < PRESCRIPTION_PARTS && strcmp(part_types[part].key, key) != 0)
        part++;
    return part;
}

struct dated_prescription prescriptions_on(struct store *db, int64_t person, int32_t day)
{
    struct dated_prescription dated = {prescription_empty()};
    SQL_ROWS(rows, db,
             "SELECT part, value, stretch NOT NULL, serial, from_day, who " OF_PERSON
             "AND from_day <= ?2 ORDER BY rank_day, serial",
             WHOLE(person), WHOLE(day));
    while (sql_next_row(&rows)) {
        enum prescription_part part = part_of(sql_text(&rows));
        if (part == PRESCRIPTION_PARTS)
            continue;
        prescription_put(&dated.values, part, sql_real(&rows));
        struct part_entry *entry = &dated.entries[part];
        entry->exists = true;
        entry->is_from_gateway = sql_whole(&rows);
        entry->serial = sql_whole(&rows);
        entry->from_day = (int32_t)sql_whole(&rows);
        SQL_COPY(&rows, entry->who);
    }
    return dated;
}

static void add(struct store *db, int64_t person, int64_t stretch,
                const struct prescription_change *change, int32_t from_day, int32_t today,
                const char *who)
{
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        if (change->changes[part])
            SQL_RUN(db,
                    "INSERT INTO prescription_changes "
                    "(person, stretch, part, value, from_day, rank_day, who) "
                    "VALUES (nullif(?1, 0), nullif(?2, 0), ?3, ?4, ?5, max(?5, ?6), "
                    "substr(?7, 1, 100))",
                    WHOLE(person), WHOLE(stretch), TEXT(part_types[part].key),
                    REAL(prescription_get(&change->values, part)), WHOLE(from_day), WHOLE(today),
                    TEXT(who));
}

void prescriptions_add(struct store *db, int64_t person, const struct prescription_change *change,
                       int32_t from_day, int32_t today, const char *who)
{
    add(db, person, 0, change, from_day, today, who);
}

void prescriptions_add_from_gateway(struct store *db, int64_t stretch,
                                    const struct prescription_change *change, int32_t today,
                                    const char *who)
{
    add(db, 0, stretch, change, today, today, who);
}

int32_t prescriptions_next_day(struct store *db, int64_t person, int32_t day)
{
    return (int32_t)SQL_NUMBER(db, "SELECT min(from_day) " OF_PERSON "AND from_day > ?2",
                               WHOLE(person), WHOLE(day));
}

struct prescription_change prescriptions_change_on(struct store *db, int64_t person, int32_t day)
{
    struct dated_prescription dated = prescriptions_on(db, person, day);
    struct prescription_change change = {dated.values};
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        change.changes[part] = dated.entries[part].exists && dated.entries[part].from_day == day;
    return change;
}

bool prescriptions_cancel(struct store *db, int64_t person, int32_t day)
{
    return SQL_RUN(db,
                   "DELETE FROM prescription_changes WHERE serial IN "
                   "(SELECT serial " OF_PERSON "AND from_day = ?2)",
                   WHOLE(person), WHOLE(day));
}

/* Among the slots from `first` to `last`: those of the last up to that day, or else of the next. */
static struct day_hours gateways_hours(struct store *db, int64_t person, int32_t day, int64_t first,
                                       int64_t last)
{
    SQL_ROWS(rows, db,
             "SELECT prescribed_h, is_default FROM person_slots JOIN slot_hours USING (stretch, "
             "number) WHERE person = ?1 AND number BETWEEN ?2 AND ?3 "
             "ORDER BY number > ?4, abs(number - ?4), stretch DESC LIMIT 1",
             WHOLE(person), WHOLE(first), WHOLE(last),
             WHOLE(slot_number((struct slot_id){day, SLOT_EVENING})));
    if (!sql_next_row(&rows))
        return (struct day_hours){NAN};
    double hours = sql_real(&rows);
    return (struct day_hours){hours,
                              sql_whole_or(&rows, older_gateways_is_default(PART_USE, hours))};
}

void prescriptions_hours(struct store *db, int64_t person, int32_t first_day, size_t count,
                         struct day_hours *days)
{
    for (size_t i = 0; i < count; i++) {
        int32_t day = first_day + (int32_t)i;
        days[i] = (struct day_hours){prescriptions_on(db, person, day).values.use_h};
        int64_t first = slot_number((struct slot_id){day, SLOT_NIGHT});
        if (isnan(days[i].hours))
            days[i] = gateways_hours(db, person, day, first, first + SLOT_KINDS - 1);
        if (isnan(days[i].hours)) /* only then is the whole record read */
            days[i] = gateways_hours(db, person, day, 0, INT64_MAX);
    }
}
