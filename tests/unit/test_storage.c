#include <math.h>

#include "base/civil.h"
#include "storage/findings.h"
#include "storage/forget.h"
#include "storage/measures.h"
#include "storage/open.h"
#include "storage/outbox.h"
#include "storage/rescue.h"
#include "tests/support/suite.h"

enum {
    FIRST_DAY = 20458 /* 2026-01-05 */
};

static struct store *store;

static void set_up(void)
{
    struct error error;
    ck_assert(civil_use_zone("UTC", &error));
    store = store_open_in_memory("", &error);
    ck_assert_msg(store, "%s", error.text);
}

static void tear_down(void)
{
    struct error error;
    ck_assert_msg(store_verify(store, &error), "%s", error.text);
    store_close(store);
}

static void put_days(int days)
{
    struct slot_settings settings = slot_settings_defaults();
    for (struct slot_id id = {FIRST_DAY}; id.day < FIRST_DAY + days; id = slot_next(id)) {
        struct slot slot = slot_empty(&settings, id);
        slot.rate_bpm = 16;
        store_put_slot(store, &slot);
        store_put_verdict(store, &(struct verdict){id, .rate_bpm = 16});
        store_put_phase(store, &(struct stored_phase){slot.start_s, 30, .rate_bpm = 16});
    }
}

static int64_t queue(const char *id, const char *topic, int day)
{
    int64_t serial = outbox_add(
        store, &(struct new_message){id, "type", topic, "'); --", "{}", (int64_t)day * DAY_S});
    outbox_queue(store, serial, "clinic", 0);
    return serial;
}

static void assert_next(const char *id, enum outbox_state then)
{
    struct outbox_entry entry;
    ck_assert(outbox_next(store, "clinic", 1000, 0, &entry));
    ck_assert_str_eq(entry.id, id);
    ck_assert_str_eq(entry.sentence, "'); --");
    entry.state = then;
    entry.due_s = 2000;
    outbox_update(store, &entry);
}

START_TEST(unknown_comes_back_as_unknown)
{
    struct slot_settings settings = slot_settings_defaults();
    struct slot slot = slot_empty(&settings, (struct slot_id){FIRST_DAY, SLOT_EVENING});
    slot.values[SIGNAL_HEART_RATE] = INFINITY;
    slot.state_s[THERAPY_IDLE] = 90;
    store_put_slot(store, &slot);

    size_t count;
    AUTO(free) struct slot *back = store_slots(store, FIRST_DAY, FIRST_DAY, &count);
    ck_assert_uint_eq(count, 1);
    ck_assert_int_eq(back->id.kind, SLOT_EVENING);
    ck_assert_double_nan(back->rate_bpm);
    for (int id = 0; id < SIGNAL_COUNT; id++)
        ck_assert_double_nan(back->values[id]);
    ck_assert_double_eq(back->state_s[THERAPY_IDLE], 90);
}
END_TEST

START_TEST(a_failed_transaction_leaves_nothing)
{
    struct error error;
    store_begin(store);
    queue("alert", "clinical", FIRST_DAY);
    store_put_phase(store, &(struct stored_phase){.duration_s = NAN});
    ck_assert_int_eq(store_commit(store, &error), STORE_INVALID);
    assert_contains(error.text, "duration_s");
    ck_assert_int_eq(outbox_backlog(store, "").alerts, 0);
}
END_TEST

START_TEST(alerts_go_first_and_a_rejected_one_holds_nothing_up)
{
    queue("summary", "summary", FIRST_DAY);
    queue("fault", "technical", FIRST_DAY);
    queue("opened", "clinical", FIRST_DAY);
    queue("escalated", "clinical", FIRST_DAY);
    assert_next("opened", OUTBOX_REJECTED);
    assert_next("escalated", OUTBOX_DELIVERED);
    assert_next("fault", OUTBOX_DELIVERED);
    assert_next("summary", OUTBOX_DELIVERED);

    struct outbox_entry entry;
    ck_assert(!outbox_next(store, "clinic", 1000, 0, &entry));
    ck_assert_int_eq(outbox_next_due_s(store, "clinic", 1000), 2000);
    ck_assert_int_eq(outbox_retry(store, "", "opened"), 1);
    assert_next("opened", OUTBOX_DELIVERED);
}
END_TEST

static void queue_news(const char *id, const char *type, const char *episode)
{
    char body[64];
    snprintf(body, sizeof body, "{\"data\": {\"episode\": {\"id\": \"%s\"}}}", episode);
    struct new_message message = {id, type, "clinical", "'); --", body};
    outbox_queue(store, outbox_add(store, &message), "clinic", 0);
}

START_TEST(an_escalation_is_not_sent_after_later_news_of_its_episode)
{
    queue_news("other", "breathing_alert.escalated", "earlier");
    queue_news("opened", "breathing_alert.opened", "this");
    queue_news("stale", "breathing_alert.escalated", "this");
    queue_news("resolved", "breathing_alert.resolved", "this");
    assert_next("other", OUTBOX_REJECTED);
    assert_next("opened", OUTBOX_REJECTED);
    assert_next("stale", OUTBOX_REJECTED);
    assert_next("resolved", OUTBOX_DELIVERED);
    ck_assert_int_eq(outbox_retry(store, "", ""), 2);

    size_t count;
    AUTO(free) struct outbox_entry *all = outbox_list(store, true, &count);
    ck_assert_uint_eq(count, 4);
    ck_assert_int_eq(all[2].state, OUTBOX_SUPERSEDED);
}
END_TEST

START_TEST(an_id_is_stored_once)
{
    ck_assert_int_gt(queue("same", "clinical", FIRST_DAY), 0);
    ck_assert_int_eq(outbox_add(store, &(struct new_message){"same", "", "", "", ""}), 0);
}
END_TEST

START_TEST(pruning_keeps_the_newest_and_every_undelivered_alert)
{
    put_days(20);
    queue("old alert", "clinical", FIRST_DAY);
    queue("old summary", "summary", FIRST_DAY);
    queue("new summary", "summary", FIRST_DAY + 19);
    ck_assert_int_eq(store_prune(store, 2, 10, 5), 1);

    CLEANUP(timeline_finish)
    struct timeline left = store_timeline(store, FIRST_DAY, FIRST_DAY + 30);
    size_t phases;
    free(store_phases(store, 0, INT64_MAX, &phases));
    ck_assert_uint_eq(phases, 6);
    ck_assert_uint_eq(left.slot_count, 30);
    ck_assert_uint_eq(left.verdict_count, 30);
    ck_assert_int_eq(left.slots[0].id.day, FIRST_DAY + 10);
    ck_assert_int_eq(outbox_backlog(store, "clinic").alerts, 1);
    ck_assert_int_eq(outbox_backlog(store, "clinic").routine, 1);
}
END_TEST

START_TEST(a_rewind_takes_out_only_the_future)
{
    put_days(3);
    store_rewind(store, (int64_t)(FIRST_DAY + 1) * DAY_S + HOUR_S);
    CLEANUP(timeline_finish)
    struct timeline left = store_timeline(store, FIRST_DAY, FIRST_DAY + 3);
    size_t phases;
    free(store_phases(store, 0, INT64_MAX, &phases));
    ck_assert_uint_eq(left.slot_count, 3);
    ck_assert_uint_eq(left.verdict_count, 3);
    ck_assert_uint_eq(phases, 4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, unknown_comes_back_as_unknown);
    tcase_add_test(tests, a_failed_transaction_leaves_nothing);
    tcase_add_test(tests, alerts_go_first_and_a_rejected_one_holds_nothing_up);
    tcase_add_test(tests, an_escalation_is_not_sent_after_later_news_of_its_episode);
    tcase_add_test(tests, an_id_is_stored_once);
    tcase_add_test(tests, pruning_keeps_the_newest_and_every_undelivered_alert);
    tcase_add_test(tests, a_rewind_takes_out_only_the_future);
}
