#include "ward/store/intake.h"

#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "uplink/message.h"
#include "ward/store/commands.h"
#include "ward/store/concerns.h"
#include "ward/store/history.h"
#include "ward/store/readings.h"

enum {
    /* Where no message says when the next is due. No slot is longer. */
    LONGEST_SILENCE_S = DAY_S,
    /* A slot, and the hours that a gateway on a shared socket is usually without power. */
    LONGEST_PROMISE_S = 2 * DAY_S,
    /* After a power cut a gateway's clock starts from the time that it saves every hour. */
    CLOCK_BEHIND_S = 2 * HOUR_S,
};

/* Clinical and technical types that ask nothing of a nurse. */
static const char *const FOR_THE_RECORD[] = {"test_alert",        "setup_record",  "action.ack",
                                             "action.rebaseline", "action.limits", NULL};

static bool has_type(const struct incoming *message, const char *type)
{
    return strcmp(message->type, type) == 0;
}

static int64_t find_or_add_patient(struct store *db, const struct incoming *message)
{
    int64_t patient =
        SQL_NUMBER(db, "SELECT id FROM patients WHERE gateway = ?1 AND monitoring_id = ?2",
                   TEXT(message->gateway), TEXT(message->monitoring_id));
    if (patient)
        return patient;
    return SQL_NUMBER(db,
                      "INSERT INTO patients (gateway, monitoring_id, first_s, last_s) "
                      "VALUES (?1, ?2, ?3, ?3) RETURNING id",
                      TEXT(message->gateway), TEXT(message->monitoring_id), WHOLE(message->time_s));
}

static void take_envelope(struct store *db, int64_t patient, const struct incoming *message)
{
    bool is_test_data = json_is_true(json_object_get(message->root, "test_data")) &&
                        !has_type(message, "test_alert");
    SQL_RUN(db,
            "UPDATE patients SET first_s = min(first_s, ?2), last_s = max(last_s, ?2), "
            "is_test_data = max(is_test_data, ?3), "
            "dated_sequence = max(dated_sequence, iif(?5, -1, ?4)), "
            "misdated_sequence = max(misdated_sequence, iif(?5, ?4, -1)), "
            "due_s = iif(summary_stamp = '', max(last_s, ?2) + ?6, due_s) WHERE id = ?1",
            WHOLE(patient), WHOLE(message->time_s), WHOLE(is_test_data), WHOLE(message->sequence),
            WHOLE(message->is_misdated), WHOLE(LONGEST_SILENCE_S));

    /* While its config names another patient, a gateway sends only technical messages. */
    SQL_RUN(db,
            "UPDATE patients SET identity_stamp = ?2, identifier = substr(?3, 1, 200), "
            "label = substr(?4, 1, 200), version = substr(?5, 1, 20) "
            "WHERE id = ?1 AND identity_stamp < ?2",
            WHOLE(patient),
            TEXT(incoming_stamp_if(message, strcmp(message->topic, "technical") != 0).text),
            TEXT(json_get_text(message->patient, "id")),
            TEXT(json_get_text(message->patient, "label")),
            TEXT(json_get_text(json_object_get(message->root, "gateway"), "version")));

    /* The sequence goes on from one record to the next, but not to a new card, so times bound it.
     */
    SQL_RUN(db,
            "UPDATE gateways SET patient = (SELECT id FROM patients WHERE gateway = ?1 "
            "ORDER BY min(max(dated_sequence, last_s * ?2), (last_s + ?3) * ?2) DESC, "
            "dated_sequence DESC, first_s DESC, monitoring_id LIMIT 1) WHERE id = ?1",
            TEXT(message->gateway), WHOLE(MESSAGE_SEQUENCE_PER_S), WHOLE(CLOCK_BEHIND_S));
    SQL_RUN(db,
            "UPDATE patients SET is_removed = 0, is_end_seen = 0 WHERE id = ?1 AND is_end_seen "
            "AND id = (SELECT patient FROM gateways WHERE id = gateway)",
            WHOLE(patient));
}

/* A time until which the gateway asks to be believed, within reason. 0 if there is none. */
static int64_t promised_time(const struct incoming *message, const json_t *holder, const char *key)
{
    int64_t time_s = message->is_misdated ? 0 : incoming_time(holder, key);
    int64_t latest_s = message->time_s + LONGEST_PROMISE_S;
    return time_s < latest_s ? time_s : latest_s;
}

static void take_status(struct store *db, int64_t patient, const struct incoming *message)
{
    const json_t *status = json_object_get(message->root, "status");
    const char *code = json_get_text(status, "code");
    if (!*code || has_type(message, "test_alert"))
        return;
    SQL_RUN(db,
            "UPDATE patients SET status_stamp = ?2, status_code = substr(?3, 1, 30), "
            "status_tone = substr(?4, 1, 30), status_headline = substr(?5, 1, 200), "
            "status_sentence = substr(?6, 1, 1000), status_until_s = ?7, "
            "is_status_seen = is_status_seen AND status_code IS ?3, "
            "is_status_notified = is_status_notified AND status_code IS ?3 "
            "WHERE id = ?1 AND status_stamp < ?2",
            WHOLE(patient), TEXT(message->stamp.text), TEXT(code),
            TEXT(json_get_text(status, "tone")), TEXT(json_get_text(status, "headline")),
            TEXT(json_get_text(status, "sentence")),
            WHOLE(promised_time(message, status, "valid_until")));
    if (strcmp(code, status_code_names[PATIENT_STABLE]) == 0)
        SQL_RUN(db, "UPDATE patients SET stable_stamp = max(stable_stamp, ?2) WHERE id = ?1",
                WHOLE(patient), TEXT(message->stamp.text));
}

static void take_limits(struct store *db, int64_t patient, const struct incoming *message,
                        const json_t *holder)
{
    SQL_RUN(db,
            "UPDATE patients SET limits_stamp = ?2, low_limit_bpm = ?3, high_limit_bpm = ?4 "
            "WHERE id = ?1 AND limits_stamp < ?2 AND ?4 NOT NULL",
            WHOLE(patient), TEXT(message->stamp.text),
            REAL(incoming_measure(holder, "low_limit_bpm")),
            REAL(incoming_measure(holder, "high_limit_bpm")));
}

static void take_summary(struct store *db, int64_t patient, const struct incoming *message)
{
    take_limits(db, patient, message, json_object_get(message->data, "verdict"));
    int64_t due_s = promised_time(message, message->data, "next_due");
    SQL_RUN(db,
            "UPDATE patients SET summary_stamp = ?2, summary = ?3, due_s = ?4, prescribed_h = ?5 "
            "WHERE id = ?1 AND summary_stamp < ?2",
            WHOLE(patient), TEXT(message->stamp.text), TEXT(message->sentence),
            WHOLE(due_s ? due_s : message->time_s + LONGEST_SILENCE_S),
            REAL(incoming_measure(json_object_get(message->data, "use"), "prescribed_h")));
    if (json_is_null(json_object_get(message->data, "open_episode")))
        SQL_RUN(db,
                "UPDATE patients SET no_episode_stamp = max(no_episode_stamp, ?2) WHERE id = ?1",
                WHOLE(patient), TEXT(message->stamp.text));
}

static void take_setup(struct store *db, int64_t patient, const struct incoming *message)
{
    const json_t *passed = json_object_get(json_object_get(message->data, "setup"), "passed");
    SQL_RUN(db,
            "UPDATE patients SET setup_stamp = ?2, setup_failure = ?3 "
            "WHERE id = ?1 AND setup_stamp < ?2",
            WHOLE(patient), TEXT(message->stamp.text),
            TEXT(json_is_true(passed) ? NULL : message->sentence));
}

static void take_ack(struct store *db, int64_t patient, const struct incoming *message)
{
    const char *by = json_get_text(json_object_get(message->data, "action"), "by");
    SQL_RUN(db,
            "UPDATE patients SET ack_stamp = ?2, ack_s = ?3, ack_by = substr(?4, 1, 100) "
            "WHERE id = ?1 AND ack_stamp < ?2",
            WHOLE(patient), TEXT(message->stamp.text), WHOLE(message->time_s),
            TEXT(*by ? by : "someone at the gateway"));
}

void intake_take(struct store *db, const struct incoming *message)
{
    if (has_type(message, "poll"))
        return;
    if (has_type(message, "command.applied") || has_type(message, "command.refused")) {
        commands_take_result(db, message);
        return;
    }
    int64_t patient = find_or_add_patient(db, message);
    take_envelope(db, patient, message);
    take_status(db, patient, message);
    if (has_type(message, "slot_summary"))
        take_summary(db, patient, message);
    else if (has_type(message, "setup_record"))
        take_setup(db, patient, message);
    else if (has_type(message, "action.ack"))
        take_ack(db, patient, message);
    else if (has_type(message, "action.limits"))
        take_limits(db, patient, message, message->data);
    readings_take(db, patient, message);

    bool is_single = !concerns_take(db, patient, message) &&
                     strcmp(message->topic, "summary") != 0 &&
                     text_choice(message->type, FOR_THE_RECORD) < 0;
    if (is_single)
        concerns_take_single(db, patient, message);
    if (!has_type(message, "slot_summary") && !has_type(message, "pap_report"))
        history_take(db, patient, message, is_single);
}
