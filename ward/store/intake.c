#include "ward/store/intake.h"

#include <string.h>

#include "base/civil.h"
#include "uplink/message.h"
#include "ward/store/commands.h"
#include "ward/store/concerns.h"
#include "ward/store/history.h"
#include "ward/store/in_force.h"
#include "ward/store/past.h"
#include "ward/store/readings.h"
#include "ward/store/records.h"
#include "ward/store/stretches.h"
#include "ward/store/tables.h"

enum {
    /* Where no message says when the next is due. No slot is longer. */
    LONGEST_SILENCE_S = DAY_S,
    /* A slot, and the hours that a gateway on a shared socket is usually without power. */
    LONGEST_PROMISE_S = 2 * DAY_S,
    /* After a power cut a gateway's clock starts from the time that it saves every hour. */
    CLOCK_BEHIND_S = 2 * HOUR_S,
};

static bool is_newest(struct store *db, int64_t stretch, const char *subject,
                      const struct incoming *message)
{
    return tables_advance_stamp(db, stretch, subject, message->stamp.text);
}

static void take_envelope(struct store *db, int64_t stretch, const struct incoming *message)
{
    bool is_test_data = json_is_true(json_object_get(message->root, "test_data")) &&
                        !incoming_has_type(message, "test_alert");
    SQL_RUN(db,
            "UPDATE stretches SET first_s = min(first_s, ?2), last_s = max(last_s, ?2), "
            "is_test_data = max(is_test_data, ?3), "
            "dated_sequence = max(dated_sequence, iif(?5, -1, ?4)), "
            "misdated_sequence = max(misdated_sequence, iif(?5, ?4, -1)), "
            "due_s = iif((SELECT summary IS NULL FROM latest WHERE stretch = ?1), "
            "max(last_s, ?2) + ?6, due_s) WHERE id = ?1",
            WHOLE(stretch), WHOLE(message->time_s), WHOLE(is_test_data), WHOLE(message->sequence),
            WHOLE(message->is_misdated), WHOLE(LONGEST_SILENCE_S));

    /* While its config names another patient, a gateway sends only technical messages. */
    bool is_clinical = strcmp(message->topic, "technical") != 0;
    if (tables_advance_stamp(db, stretch, "identity", incoming_stamp_if(message, is_clinical).text))
        SQL_RUN(db,
                "UPDATE stretches SET identifier = substr(?2, 1, 200), label = substr(?3, 1, 200), "
                "version = substr(?4, 1, 20) WHERE id = ?1",
                WHOLE(stretch), TEXT(json_get_text(message->patient, "id")),
                TEXT(json_get_text(message->patient, "label")),
                TEXT(json_get_text(json_object_get(message->root, "gateway"), "version")));

    /*
     * The gateway now keeps the record with the greatest sequence. A new card starts its sequence
     * afresh, so each is held to what the time of the record's last message allows.
     */
    SQL_RUN(db,
            "UPDATE gateways SET stretch = (SELECT id FROM stretches WHERE gateway = ?1 "
            "ORDER BY min(max(dated_sequence, last_s * ?2), (last_s + ?3) * ?2) DESC, "
            "dated_sequence DESC, first_s DESC, monitoring_id LIMIT 1) WHERE id = ?1",
            TEXT(message->gateway), WHOLE(MESSAGE_SEQUENCE_PER_S), WHOLE(CLOCK_BEHIND_S));
    SQL_RUN(db,
            "UPDATE people SET discharged_s = NULL, is_end_seen = 0 WHERE is_end_seen "
            "AND id = (SELECT person FROM live_stretches WHERE id = ?1)",
            WHOLE(stretch));
    SQL_RUN(db,
            "UPDATE people SET (name, identifier) = (SELECT label, identifier FROM stretches "
            "WHERE id = ?1) WHERE admitted_s IS NULL "
            "AND id = (SELECT person FROM stretches WHERE id = ?1 AND attached_s IS NULL "
            "AND ended_s IS NULL)",
            WHOLE(stretch));
}

/* A time until which the gateway asks to be believed, within reason. 0 if there is none. */
static int64_t promised_time(const struct incoming *message, const json_t *holder, const char *key)
{
    int64_t time_s = message->is_misdated ? 0 : incoming_time(holder, key);
    int64_t latest_s = message->time_s + LONGEST_PROMISE_S;
    return time_s < latest_s ? time_s : latest_s;
}

/* Before its first slot a gateway promises nothing, and its status reassures nobody. */
static int64_t status_until_s(const struct incoming *message, const json_t *status)
{
    int64_t until_s = promised_time(message, status, "valid_until");
    bool is_unknown = strcmp(json_get_text(status, "tone"), tone_names[TONE_UNKNOWN]) == 0;
    return !until_s && is_unknown ? message->time_s + LONGEST_SILENCE_S : until_s;
}

static void take_status(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *status = json_object_get(message->root, "status");
    const char *code = json_get_text(status, "code");
    if (!*code || incoming_has_type(message, "test_alert") ||
        !is_newest(db, stretch, "status", message))
        return;
    SQL_RUN(db,
            "UPDATE latest SET status_code = substr(?2, 1, 30), status_tone = substr(?3, 1, 30), "
            "status_headline = substr(?4, 1, 200), status_sentence = substr(?5, 1, 1000), "
            "status_until_s = ?6 WHERE stretch = ?1",
            WHOLE(stretch), TEXT(code), TEXT(json_get_text(status, "tone")),
            TEXT(json_get_text(status, "headline")), TEXT(json_get_text(status, "sentence")),
            WHOLE(status_until_s(message, status)));
    concerns_take_stand_in(db, stretch, message);
}

static void take_summary(struct store *db, int64_t stretch, const struct incoming *message)
{
    concerns_take_list(db, stretch, message);
    if (!is_newest(db, stretch, "summary", message))
        return;
    int64_t due_s = promised_time(message, message->data, "next_due");
    SQL_RUN(db, "UPDATE stretches SET due_s = ?2 WHERE id = ?1", WHOLE(stretch),
            WHOLE(due_s ? due_s : message->time_s + LONGEST_SILENCE_S));
    SQL_RUN(db, "UPDATE latest SET summary = ?2, prescribed_h = ?3 WHERE stretch = ?1",
            WHOLE(stretch), TEXT(message->sentence),
            REAL(incoming_measure(json_object_get(message->data, "use"), "prescribed_h")));
}

static void take_setup(struct store *db, int64_t stretch, const struct incoming *message)
{
    const json_t *passed = json_object_get(json_object_get(message->data, "setup"), "passed");
    if (is_newest(db, stretch, "setup", message))
        SQL_RUN(db, "UPDATE latest SET setup_failure = ?2 WHERE stretch = ?1", WHOLE(stretch),
                TEXT(json_is_true(passed) ? NULL : message->sentence));
}

static void take_ack(struct store *db, int64_t stretch, const struct incoming *message)
{
    const char *by = json_get_text(json_object_get(message->data, "action"), "by");
    if (is_newest(db, stretch, "ack", message))
        SQL_RUN(db, "UPDATE latest SET ack_s = ?2, ack_by = substr(?3, 1, 100) WHERE stretch = ?1",
                WHOLE(stretch), WHOLE(message->time_s), TEXT(*by ? by : "someone at the gateway"));
}

/* Once the gateway has said what it has, it is sent what it lacks. */
static void take_report(struct store *db, int64_t stretch, const struct incoming *message)
{
    struct ward_record record;
    if (!in_force_take(db, stretch, message) ||
        !records_load(db, stretches_person(db, stretch), &record) || record.stretch != stretch)
        return;
    in_force_mend(db, &record, message->arrived_s);
    past_hand_over(db, &record, message);
}

/* A poll can begin a stretch, so that a new gateway has the patient's past before its first slot.
 */
static void take_poll(struct store *db, const struct incoming *message)
{
    if (!json_object_get(message->data, "holds"))
        return;
    int64_t stretch = stretches_find_or_add(db, message);
    if (!SQL_NUMBER(db, "SELECT due_s FROM stretches WHERE id = ?1", WHOLE(stretch)))
        take_envelope(db, stretch, message);
    take_report(db, stretch, message);
}

void intake_take(struct store *db, const struct incoming *message)
{
    SQL_RUN(db, "UPDATE gateways SET version = substr(?2, 1, 20) WHERE id = ?1",
            TEXT(message->gateway),
            TEXT(json_get_text(json_object_get(message->root, "gateway"), "version")));
    commands_note_uptake(db, message);
    if (incoming_has_type(message, "poll")) {
        take_poll(db, message);
        return;
    }
    if (incoming_has_type(message, "command.applied") ||
        incoming_has_type(message, "command.refused")) {
        commands_take_result(db, message);
        return;
    }
    int64_t stretch = stretches_find_or_add(db, message);
    take_envelope(db, stretch, message);
    take_status(db, stretch, message);
    if (incoming_has_type(message, "slot_summary"))
        take_summary(db, stretch, message);
    else if (incoming_has_type(message, "setup_record"))
        take_setup(db, stretch, message);
    else if (incoming_has_type(message, "action.ack"))
        take_ack(db, stretch, message);
    else if (incoming_has_type(message, "action.handover"))
        concerns_take_list(db, stretch, message);
    readings_take(db, stretch, message);
    take_report(db, stretch, message);

    stretch = concerns_stretch_of(db, stretch, message);
    struct mention mention = concerns_take_notice(db, stretch, message);
    if (!incoming_has_type(message, "slot_summary") && !incoming_has_type(message, "pap_report"))
        history_take(db, stretch, message, &mention);
}
