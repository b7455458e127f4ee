/* A receiver's commands against the patient's record. */
#include <math.h>

#include "base/random.h"
#include "base/text.h"
#include "patient/actions.h"
#include "patient/commands.h"
#include "sql/sql.h"
#include "storage/findings.h"
#include "storage/notices.h"
#include "storage/outbox.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"

static const char OTHER_UUID[] = "85e29371-38ef-541e-a4e8-3b8ab42bcdf0";

static struct patient_rig *rig_with_ward(void)
{
    struct patient_rig *rig = patient_rig_new("");
    rig->config.receivers[0].accept_commands = true;
    patient_rig_breathe(rig, 1, 16);
    return rig;
}

static struct patient_rig *rig_with_alert(void)
{
    struct patient_rig *rig = rig_with_ward();
    patient_rig_breathe(rig, 20, 16);
    patient_rig_breathe(rig, 2, 22);
    ck_assert(rig->patient.notices.of[NOTICE_RAISED_RATE].open);
    return rig;
}

static void set_fault(struct patient_rig *rig, enum notice_kind kind, bool present)
{
    if (present)
        fault_report(&rig->patient, kind, "a test");
    else
        fault_clear(&rig->patient, kind);
    rig->patient.now.steady_s += 1;
    faults_tick(&rig->patient);
}

/* As a nurse would give it who looks at the page now. */
static json_t *command_for_now(struct patient_rig *rig, const char *id, const char *type)
{
    json_auto_t *messages = patient_rig_messages(rig, "");
    json_t *seen = json_array();
    size_t i;
    json_t *message;
    json_array_foreach(messages, i, message) {
        const char *stage = strchr(json_get_text(message, "type"), '.');
        if (stage && strstr(".opened .escalated .raised", stage))
            json_array_append(seen, json_object_get(message, "id"));
    }
    const json_t *patient = json_object_get(json_array_get(messages, 0), "patient");
    return json_pack("{ss ss ss ss ss so}", "id", id, "type", type, "monitoring_id",
                     json_get_text(patient, "monitoring_id"), "by", "Zo\u00eb", "note",
                     "Rang; 'fine' <b>", "seen", seen);
}

static bool try_give(struct patient_rig *rig, json_t *command, struct error *error)
{
    json_auto_t *answer = json_pack("{s[O]}", "commands", command);
    AUTO(free) char *text = json_dumps(answer, 0);
    return commands_take(&rig->patient, "default", text, strlen(text), error);
}

struct result {
    char text[32];
};

/* "applied", the reason for a refusal, or "" if there was no new result. */
static struct result give(struct patient_rig *rig, json_t *command)
{
    json_auto_t *before = patient_rig_messages(rig, "command.");
    struct error error = {""};
    ck_assert_msg(try_give(rig, command, &error), "%s", error.text);
    json_auto_t *after = patient_rig_messages(rig, "command.");
    const json_t *message = json_array_get(after, json_array_size(before));
    const char *reason = json_get_text(json_object_get(message, "data"), "reason");
    struct result result = {""};
    if (message)
        text_copy(result.text, sizeof result.text, *reason ? reason : "applied");
    return result;
}

static void assert_result(struct patient_rig *rig, json_t *command, const char *expected)
{
    struct result result = give(rig, command);
    ck_assert_str_eq(result.text, expected);
}

static size_t count_of(struct patient_rig *rig, const char *type)
{
    json_auto_t *messages = patient_rig_messages(rig, type);
    return json_array_size(messages);
}

START_TEST(an_acknowledgement_is_applied_once_also_across_a_restart)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_alert();
    json_auto_t *command = command_for_now(rig, "a", "acknowledge");
    assert_result(rig, command, "applied");
    ck_assert(rig->patient.record.acknowledged_s &&
              rig->patient.notices.of[NOTICE_RAISED_RATE].open);
    json_auto_t *acks = patient_rig_messages(rig, "action.ack");
    const json_t *data = json_object_get(json_array_get(acks, 0), "data");
    ck_assert_str_eq(json_get_text(json_object_get(data, "action"), "note"), "Rang; 'fine' <b>");

    set_fault(rig, FAULT_LOW_PURITY, true);
    patient_rig_restart(rig, 1);
    assert_result(rig, command, "");
    ck_assert(!rig->patient.record.acknowledged_s);
    ck_assert_uint_eq(count_of(rig, "action."), 1);
    for (size_t i = 0; i < rig->patient.events.count; i++)
        ck_assert_ptr_null(strstr(rig->patient.events.entries[i].text, "Rang"));
}
END_TEST

START_TEST(what_got_worse_after_the_nurse_looked_is_neither_silenced_nor_closed)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_alert();
    json_auto_t *acknowledge = command_for_now(rig, "a", "acknowledge");
    json_auto_t *rebaseline = command_for_now(rig, "b", "rebaseline");
    patient_rig_breathe(rig, 2, 28);
    ck_assert_uint_ge(count_of(rig, "breathing_alert.escalated"), 1);
    assert_result(rig, acknowledge, "unseen_alert");
    assert_result(rig, rebaseline, "unseen_alert");
    ck_assert(!rig->patient.record.acknowledged_s &&
              rig->patient.notices.of[NOTICE_RAISED_RATE].open);

    json_auto_t *again = command_for_now(rig, "c", "rebaseline");
    assert_result(rig, again, "applied");
    ck_assert(!rig->patient.notices.of[NOTICE_RAISED_RATE].open);
    ck_assert_uint_eq(count_of(rig, "breathing_alert.closed"), 1);
}
END_TEST

/* Faults come and go at random while acknowledgements are on their way. */
START_TEST(an_acknowledgement_is_applied_exactly_when_all_that_is_open_was_seen)
{
    static const enum notice_kind kinds[] = {FAULT_LOW_PURITY, FAULT_DEVICE_ALARM,
                                             FAULT_SENSOR_STUCK};
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_ward();
    struct random random = {7};
    int applied = 0, unseen = 0;
    for (int round = 0; round < 40; round++) {
        char id[16];
        snprintf(id, sizeof id, "r%d", round);
        json_auto_t *command = command_for_now(rig, id, "acknowledge");
        bool is_new[COUNT_OF(kinds)] = {false}, any_new = false;
        for (uint64_t changes = random_bits(&random) % 3; changes > 0; changes--) {
            size_t at = random_bits(&random) % COUNT_OF(kinds);
            is_new[at] = !fault_is_open(&rig->patient, kinds[at]);
            rig->patient.faults[kinds[at]].gone_s = 0; /* so that it ends at once */
            set_fault(rig, kinds[at], is_new[at]);
        }
        for (size_t at = 0; at < COUNT_OF(kinds); at++)
            any_new |= is_new[at];
        bool any_open = notices_any(&rig->patient.notices, notice_is_fault);
        assert_result(rig, command,
                      any_new    ? "unseen_alert"
                      : any_open ? "applied"
                                 : "nothing_open");
        applied += any_open && !any_new;
        unseen += any_new;
    }
    ck_assert(applied >= 5 && unseen >= 5);
}
END_TEST

START_TEST(an_alert_that_was_not_seen_is_sent_again)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_ward();
    json_auto_t *command = command_for_now(rig, "a", "acknowledge");
    set_fault(rig, FAULT_LOW_PURITY, true);
    sql_script(rig->patient.store, "UPDATE outbox SET state = 'delivered'");
    assert_result(rig, command, "unseen_alert");
    struct outbox_entry next;
    ck_assert(outbox_next(rig->patient.store, "default", 0, 0, &next));
    ck_assert_str_eq(next.type, "technical_alert.raised");
}
END_TEST

START_TEST(a_fault_that_the_record_has_lost_blocks_no_acknowledgement)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_ward();
    set_fault(rig, FAULT_LOW_PURITY, true);
    json_auto_t *command = command_for_now(rig, "a", "acknowledge");
    set_fault(rig, FAULT_DEVICE_ALARM, true);
    store_put_notice(rig->patient.store, &(struct notice){FAULT_DEVICE_ALARM, .open = false});
    patient_rig_restart(rig, 0);
    assert_result(rig, command, "applied");
}
END_TEST

START_TEST(a_flawed_command_is_refused_and_changes_nothing)
{
    static const struct {
        const char *change, *reason;
    } cases[] = {
        {"{\"type\": \"reboot\"}", "unknown_type"},
        {"{\"type\": null}", "unknown_type"},
        {"{\"monitoring_id\": null}", "invalid"},
        {"{\"seen\": null}", "invalid"},
        {"{\"seen\": [\"all\"]}", "invalid"},
        {"{\"by\": 7}", "invalid"},
        {"{\"by\": \"0123456789012345678901234567890123456789012345678901234567890123\"}",
         "invalid"},
        {"{\"seen\": []}", "unseen_alert"},
    };
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_ward();
    set_fault(rig, FAULT_LOW_PURITY, true);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        json_auto_t *command = command_for_now(rig, (char[]){(char)('a' + i), 0}, "acknowledge");
        json_object_update_new(command, json_loads(cases[i].change, 0, NULL));
        assert_result(rig, command, cases[i].reason);
    }
    json_auto_t *stranger = command_for_now(rig, "stranger", "acknowledge");
    json_put(stranger, "monitoring_id", json_text(OTHER_UUID));
    assert_result(rig, stranger, "other_patient");

    json_auto_t *undated = command_for_now(rig, "undated", "rebaseline");
    rig->patient.now.trusted = false;
    assert_result(rig, undated, "not_ready");
    ck_assert(!rig->patient.record.acknowledged_s);
    ck_assert_uint_eq(count_of(rig, "action."), 0);
}
END_TEST

START_TEST(an_answer_that_cannot_be_read_says_why)
{
    static const struct {
        const char *answer, *complaint;
    } cases[] = {
        {"OK", "not JSON at byte"},
        {"{\"commands\": [], \"commands\": []}", "not JSON at byte"},
        {"[]", "not an object"},
        {"{\"commands\": {}}", "not an object"},
        {"{\"commands\": [{\"id\": \"a b\"}]}", "command 1 has no id"},
    };
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_ward();
    struct error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *answer = cases[i].answer;
        ck_assert(!commands_take(&rig->patient, "default", answer, strlen(answer), &error));
        assert_contains(error.text, cases[i].complaint);
    }
    ck_assert(commands_take(&rig->patient, "default", "{}", 2, &error));
    ck_assert_uint_eq(count_of(rig, "command."), 0);
}
END_TEST

START_TEST(an_effect_is_stored_only_together_with_its_result)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_ward();
    set_fault(rig, FAULT_LOW_PURITY, true);
    json_auto_t *command = command_for_now(rig, "a", "acknowledge");
    sql_script(rig->patient.store,
               "CREATE TRIGGER failure BEFORE INSERT ON messages WHEN new.type LIKE 'command.%' "
               "BEGIN SELECT raise(ABORT, 'a test'); END");
    struct error error;
    ck_assert(!try_give(rig, command, &error));
    rig->patient.events.count = 0;
    ck_assert(!store_patient(rig->patient.store).acknowledged_s);
    ck_assert_uint_eq(count_of(rig, "action."), 0);

    sql_script(rig->patient.store, "DROP TRIGGER failure");
    assert_result(rig, command, "applied");
}
END_TEST

START_TEST(a_receiver_that_never_stops_is_ignored_for_a_day)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_ward();
    struct error error;
    int taken = 0;
    for (int i = 0; i <= 205; i++) {
        rig->patient.now.steady_s += i == 205 ? 86401 : 0;
        json_auto_t *command = json_pack("{so}", "id", json_sprintf("c%d", i));
        taken += try_give(rig, command, &error);
    }
    ck_assert_int_eq(taken, 201);
}
END_TEST

START_TEST(a_prescription_changes_only_the_parts_that_it_names)
{
    static const char *const steps[][2] = {
        {"{\"use_h\": 12, \"flow_l_min\": 2, \"high_limit_bpm\": 26}", "applied"},
        {"{\"sleep_flow_l_min\": 3, \"use_h\": null}", "applied"},
        {"{\"flow_l_min\": 0}", "invalid"},
        {"{\"spo2_high_percent\": 85}", "invalid"},
        {"{\"flow_l_min\": 4, \"peep\": 5}", "invalid"},
        {"{\"flow_l_min\": \"4\"}", "invalid"},
    };
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_ward();
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        json_auto_t *command =
            command_for_now(rig, (char[]){(char)('a' + i), 0}, "set_prescription");
        json_put(command, "prescription", json_loads(steps[i][0], 0, NULL));
        assert_result(rig, command, steps[i][1]);
    }
    struct prescription now = patient_prescription(&rig->patient).values;
    ck_assert(now.use_h == 15 && now.flow_l_min == 2 && now.sleep_flow_l_min == 3);
    ck_assert(now.limits.low_bpm == 8 && now.limits.high_bpm == 26);
    ck_assert(count_of(rig, "action.prescription") == 2 && count_of(rig, "action.limits") == 1);
}
END_TEST

START_TEST(a_poll_says_what_the_record_holds_only_while_that_is_sure)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_ward();
    json_auto_t *poll = commands_poll(&rig->patient, "1");
    ck_assert_str_eq(json_get_text(poll, "type"), "poll");
    ck_assert(json_object_get(json_object_get(poll, "data"), "holds"));
    ck_assert_uint_eq(count_of(rig, "poll"), 0);
    patient_rig_cut_power(rig, 1);
    json_auto_t *undated = commands_poll(&rig->patient, "2");
    ck_assert(undated && json_object_size(json_object_get(undated, "data")) == 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_acknowledgement_is_applied_once_also_across_a_restart);
    tcase_add_test(tests, what_got_worse_after_the_nurse_looked_is_neither_silenced_nor_closed);
    tcase_add_test(tests, an_acknowledgement_is_applied_exactly_when_all_that_is_open_was_seen);
    tcase_add_test(tests, an_alert_that_was_not_seen_is_sent_again);
    tcase_add_test(tests, a_fault_that_the_record_has_lost_blocks_no_acknowledgement);
    tcase_add_test(tests, a_flawed_command_is_refused_and_changes_nothing);
    tcase_add_test(tests, an_answer_that_cannot_be_read_says_why);
    tcase_add_test(tests, an_effect_is_stored_only_together_with_its_result);
    tcase_add_test(tests, a_receiver_that_never_stops_is_ignored_for_a_day);
    tcase_add_test(tests, a_prescription_changes_only_the_parts_that_it_names);
    tcase_add_test(tests, a_poll_says_what_the_record_holds_only_while_that_is_sure);
}
