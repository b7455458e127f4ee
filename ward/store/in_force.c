#include "ward/store/in_force.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "trend/words.h"
#include "uplink/message/prescription.h"
#include "ward/prescription_words.h"
#include "ward/store/older_gateways.h"
#include "ward/store/people.h"
#include "ward/store/stretches.h"
#include "ward/store/tables.h"

#define IS_PRESCRIBING "type IN ('set_limits', 'set_prescription')"

struct prescription_in_force in_force_at(struct store *db, int64_t stretch)
{
    struct prescription_in_force in_force, older = {prescription_empty()};
    SQL_ROWS(rows, db,
             "SELECT prescription, prescribed_h, low_limit_bpm, high_limit_bpm FROM latest "
             "WHERE stretch = ?1",
             WHOLE(stretch));
    if (!sql_next_row(&rows))
        return older;
    json_auto_t *json = json_loads(sql_text(&rows), 0, NULL);
    if (prescription_from_json(&in_force, json))
        return in_force;
    older.values.use_h = sql_real(&rows);
    older.values.limits.low_bpm = sql_real(&rows);
    older.values.limits.high_bpm = sql_real(&rows);
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        if (!older_gateways_is_default(part, prescription_get(&older.values, part)))
            older.origins[part] = part == PART_USE ? PART_FROM_CONFIG : PART_SET;
    return older;
}

/* A poll is made as it is sent, so it is newer than whatever has arrived. */
static bool keep_report(struct store *db, int64_t stretch, const struct incoming *message)
{
    struct prescription_in_force in_force;
    const json_t *json = json_object_get(message->data, "prescription");
    const json_t *verdict = json_object_get(message->data, "verdict");
    const json_t *holder = verdict ? verdict : message->data;
    struct rate_limits limits = {incoming_measure(holder, "low_limit_bpm"),
                                 incoming_measure(holder, "high_limit_bpm")};
    AUTO(free) char *text = NULL;
    if (prescription_from_json(&in_force, json)) {
        json_auto_t *known = prescription_to_json(&in_force);
        text = json_dumps(known, JSON_COMPACT | JSON_DIGITS);
        limits = in_force.values.limits;
    }
    if (isnan(limits.high_bpm) ||
        !(incoming_has_type(message, "poll") ||
          tables_advance_stamp(db, stretch, "limits", message->stamp.text)))
        return false;
    SQL_RUN(db,
            "UPDATE latest SET low_limit_bpm = ?2, high_limit_bpm = ?3, prescription = ?4 "
            "WHERE stretch = ?1",
            WHOLE(stretch), REAL(limits.low_bpm), REAL(limits.high_bpm), TEXT(text));
    return true;
}

static void keep_hours_of_slot(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *use = json_object_get(message->data, "use");
    const json_t *part =
        json_object_get(json_object_get(message->data, "prescription"), part_types[PART_USE].key);
    bool is_default =
        strcmp(json_get_text(part, "origin"), part_origin_names[PART_BY_DEFAULT]) == 0;
    SQL_RUN(db,
            "REPLACE INTO slot_hours SELECT stretch, number, ifnull(?4, 0), ?5 FROM slots "
            "WHERE stretch = ?1 AND number = ?2 AND stamp = ?3",
            WHOLE(stretch), WHOLE(incoming_slot_number(json_object_get(message->data, "slot"))),
            TEXT(incoming_stamp_if(message, true).text),
            REAL(incoming_measure(use, "prescribed_h")), REAL(part ? (double)is_default : NAN));
}

/* A gateway tells of a command from the ward as of any action, and then sends its result. */
static bool is_own_command(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *action = json_object_get(message->data, "action");
    return SQL_NUMBER(db,
                      "SELECT 1 FROM commands WHERE stretch = ?1 AND " IS_PRESCRIBING
                      " AND who = ?2 AND note = ?3 AND (body NOT NULL OR abs(result_s - ?4) < 60)",
                      WHOLE(stretch), TEXT(json_get_text(action, "by")),
                      TEXT(json_get_text(action, "note")), WHOLE(message->time_s));
}

/* What has been set or unset at the gateway, by the report that was just kept. */
static struct prescription_change change_since(struct store *db, int64_t stretch,
                                               const struct incoming *message,
                                               const struct prescription_in_force *before)
{
    bool has_origins = json_object_get(message->data, "prescription");
    struct prescription_in_force after = in_force_at(db, stretch);
    struct prescription_change change = {prescription_empty()};
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++) {
        double value = prescription_get(&after.values, part);
        bool is_set = has_origins ? after.origins[part] == PART_SET : part >= PART_RATE_LOW;
        bool was_set = before->origins[part] == PART_SET;
        if (is_set && value != prescription_get(&before->values, part))
            prescription_change_put(&change, part, value);
        else if (was_set && !is_set)
            prescription_change_put(&change, part, NAN);
    }
    return change;
}

/* What a gateway was given after the ward's backup stands, unless a nurse has changed it since. */
static void keep_newer_than_backup(struct store *db, int64_t stretch,
                                   struct prescription_change change, int64_t now_s)
{
    if (!SQL_NUMBER(db, "SELECT restored_serial NOT NULL FROM latest WHERE stretch = ?1",
                    WHOLE(stretch)))
        return;
    int64_t serial =
        SQL_NUMBER(db, "SELECT restored_serial FROM latest WHERE stretch = ?1", WHOLE(stretch));
    SQL_RUN(db, "UPDATE latest SET restored_serial = NULL WHERE stretch = ?1", WHOLE(stretch));
    int64_t person = stretches_person(db, stretch);
    int32_t today = civil_local_day(now_s, NULL);
    struct dated_prescription known = prescriptions_on(db, person, today);
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        change.changes[part] &=
            known.entries[part].serial <= serial &&
            prescription_get(&change.values, part) != prescription_get(&known.values, part);
    if (!prescription_changes_any(&change, PART_USE, PART_RATE_HIGH))
        return;
    prescriptions_add_from_gateway(db, stretch, &change, today, "");
    char sentence[sizeof(struct prescription_words) + 80];
    snprintf(sentence, sizeof sentence,
             "The gateway had this, which is newer than the ward's backup, so it was kept. %s",
             words_for_change(&change).text);
    people_note_change(db, person, "set_prescription", "", sentence, "", now_s);
}

bool in_force_take(struct store *db, int64_t stretch, const struct incoming *message)
{
    bool is_action = incoming_has_type(message, "action.limits") ||
                     incoming_has_type(message, "action.prescription");
    if (incoming_has_type(message, "slot_summary"))
        keep_hours_of_slot(db, stretch, message);
    else if (!is_action && !incoming_has_type(message, "poll"))
        return false;
    /* A gateway that was detached may be being made ready for someone else. */
    if (SQL_NUMBER(db, "SELECT ended_s <= ?2 FROM stretches WHERE id = ?1", WHOLE(stretch),
                   WHOLE(message->time_s)))
        return false;
    struct prescription_in_force before = in_force_at(db, stretch);
    if (!keep_report(db, stretch, message))
        return false;
    struct prescription_change change = change_since(db, stretch, message, &before);
    if (is_action && !is_own_command(db, stretch, message))
        prescriptions_add_from_gateway(
            db, stretch, &change, civil_local_day(message->arrived_s, NULL),
            json_get_text(json_object_get(message->data, "action"), "by"));
    keep_newer_than_backup(db, stretch, change, message->arrived_s);
    return true;
}

bool in_force_can_set(struct store *db, const struct ward_record *record,
                      enum prescription_part part)
{
    return record_is_monitored(record) && !record->names_another &&
           commands_uptake(db, record->gateway) <=
               (part >= PART_RATE_LOW ? UPTAKE_DOUBTED : UPTAKE_ALL);
}

static int64_t stretch_before(struct store *db, const struct ward_record *record)
{
    return SQL_NUMBER(db,
                      "SELECT id FROM stretches JOIN latest ON stretch = id WHERE person = ?1 "
                      "AND id <> ?2 AND is_test_data = ?3 AND high_limit_bpm NOT NULL "
                      "ORDER BY min(last_s, ifnull(ended_s, last_s)) DESC LIMIT 1",
                      WHOLE(record->number), WHOLE(record->stretch), WHOLE(record->is_test_data));
}

/* As after a wrong attachment or a wrong join was undone. */
static bool was_sent_anothers(struct store *db, const struct ward_record *record)
{
    return SQL_NUMBER(db,
                      "SELECT 1 FROM commands c JOIN people p ON p.id = c.person JOIN stretches s "
                      "ON s.id = c.stretch WHERE s.id = ?1 AND " IS_PRESCRIBING
                      " AND (ifnull(joined_to, p.id) <> ?2 OR (partings > 0 AND who = ''))",
                      WHOLE(record->stretch), WHOLE(record->number));
}

struct prescription_change in_force_shortfall(struct store *db, const struct ward_record *record,
                                              int32_t today)
{
    struct dated_prescription wanted = prescriptions_on(db, record->number, today);
    struct prescription_in_force now = in_force_at(db, record->stretch);
    struct prescription_in_force earlier = in_force_at(db, stretch_before(db, record));
    bool tells_origins = commands_uptake(db, record->gateway) == UPTAKE_ALL;
    bool has_anothers = was_sent_anothers(db, record);
    struct prescription_change change = {prescription_empty()};
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++) {
        double value = prescription_get(&wanted.values, part);
        double actual = prescription_get(&now.values, part);
        bool is_open =
            !wanted.entries[part].exists && (now.origins[part] == PART_BY_DEFAULT ||
                                             (now.origins[part] == PART_SET && has_anothers));
        if (is_open && earlier.origins[part] != PART_BY_DEFAULT)
            value = prescription_get(&earlier.values, part);
        else if (!is_open && !wanted.entries[part].exists)
            continue;
        bool is_set = now.origins[part] == PART_SET;
        if (isnan(value) ? is_set : value != actual || (tells_origins && !is_set))
            prescription_change_put(&change, part, value);
    }
    return change;
}

/* Release 1.1.0 takes both limits at once, and cannot go back to its config's. */
static struct rate_limits both_limits(struct store *db, const struct ward_record *record,
                                      const struct prescription_change *change, int32_t today)
{
    struct prescription limits = prescription_or(prescriptions_on(db, record->number, today).values,
                                                 in_force_at(db, record->stretch).values);
    for (enum prescription_part part = PART_RATE_LOW; part <= PART_RATE_HIGH; part++) {
        double value = prescription_get(&change->values, part);
        if (change->changes[part])
            prescription_put(&limits, part, isnan(value) ? older_gateways_default(part) : value);
    }
    return limits.limits;
}

void in_force_send(struct store *db, const struct ward_record *record,
                   const struct prescription_change *change, struct nurse_action action,
                   int64_t now_s)
{
    json_auto_t *fields = NULL;
    action.type = "set_prescription";
    if (in_force_can_set(db, record, PART_USE) &&
        prescription_changes_any(change, PART_USE, PART_RATE_HIGH)) {
        fields = json_pack("{so}", "prescription", prescription_change_to_json(change));
    } else if (in_force_can_set(db, record, PART_RATE_LOW) &&
               prescription_changes_any(change, PART_RATE_LOW, PART_RATE_HIGH)) {
        struct rate_limits limits = both_limits(db, record, change, civil_local_day(now_s, NULL));
        if (!isnan(limits.low_bpm + limits.high_bpm)) {
            action.type = "set_limits";
            fields = json_pack("{s{sf sf}}", "limits", "low_bpm", limits.low_bpm, "high_bpm",
                               limits.high_bpm);
        }
    }
    char sentence[2 * sizeof(struct prescription_words)] = "";
    WRITE(sentence, "%s", action.sentence);
    if (strcmp(action.type, "set_limits") == 0 &&
        prescription_changes_any(change, PART_USE, PART_SPO2_HIGH))
        WRITE(sentence, " This gateway can be sent only the rate limits.");
    action.sentence = sentence;
    action.fields = fields;
    action.is_for_gateway = fields;
    if (fields || *action.who)
        commands_add(db, record, &action, now_s);
}

bool in_force_is_pending(struct store *db, int64_t stretch)
{
    return SQL_NUMBER(
        db, "SELECT 1 FROM commands WHERE stretch = ?1 AND state = 'pending' AND " IS_PRESCRIBING,
        WHOLE(stretch));
}

void in_force_mend(struct store *db, const struct ward_record *record, int64_t now_s)
{
    if (!in_force_can_set(db, record, PART_RATE_LOW) ||
        commands_must_wait(db, record->stretch, "set_prescription", now_s) ||
        commands_must_wait(db, record->stretch, "set_limits", now_s))
        return;
    struct prescription_change change =
        in_force_shortfall(db, record, civil_local_day(now_s, NULL));
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        change.changes[part] &= in_force_can_set(db, record, part);
    char sentence[sizeof(struct prescription_words) + 64];
    snprintf(sentence, sizeof sentence, "The gateway did not have this, so the ward sent it. %s",
             words_for_change(&change).text);
    in_force_send(db, record, &change,
                  (struct nurse_action){.who = "", .note = "", .sentence = sentence}, now_s);
}
