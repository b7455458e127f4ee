#include <math.h>

#include "base/civil.h"
#include "base/random.h"
#include "tests/support/suite.h"
#include "trend/hours.h"

static void use_zone(const char *name)
{
    struct error error;
    ck_assert_msg(civil_use_zone(name, &error), "%s", error.text);
}

static struct slot slot_on(const struct slot_settings *settings, int month, int day,
                           enum slot_kind kind)
{
    return slot_empty(settings,
                      (struct slot_id){civil_day((struct civil_date){2026, month, day}), kind});
}

static void assert_spans(struct slot slot, const char *start, double hours)
{
    struct civil_text text = civil_time_text(slot.start_s);
    ck_assert_str_eq(text.text, start);
    ck_assert_double_eq((double)(slot.end_s - slot.start_s) / HOUR_S, hours);
}

START_TEST(daylight_saving_changes_the_night_only)
{
    use_zone("Europe/Paris");
    struct slot_settings settings = slot_settings_defaults();
    assert_spans(slot_on(&settings, 3, 29, SLOT_NIGHT), "2026-03-29T00:00:00+01:00", 7);
    assert_spans(slot_on(&settings, 3, 29, SLOT_DAY), "2026-03-29T08:00:00+02:00", 8);
    assert_spans(slot_on(&settings, 10, 25, SLOT_NIGHT), "2026-10-25T00:00:00+02:00", 9);
    assert_spans(slot_on(&settings, 10, 25, SLOT_EVENING), "2026-10-25T16:00:00+01:00", 8);
}
END_TEST

START_TEST(a_night_that_starts_before_midnight_has_the_mornings_date)
{
    use_zone("UTC");
    struct slot_settings settings = {22 * 60, 6 * 60 + 30, 14 * 60, 1};
    assert_spans(slot_on(&settings, 5, 2, SLOT_NIGHT), "2026-05-01T22:00:00+00:00", 8.5);
    assert_spans(slot_on(&settings, 5, 2, SLOT_EVENING), "2026-05-02T14:00:00+00:00", 8);
}
END_TEST

/* Santiago changes at midnight and Lord Howe by half an hour. 02:30 is skipped or repeated. */
START_TEST(every_instant_lies_in_its_slot_and_slots_never_go_back)
{
    const char *const zones[] = {"Europe/Paris", "America/Santiago", "Australia/Lord_Howe"};
    const struct slot_settings layouts[] = {
        {0, 480, 960, 1}, {150, 480, 960, 1}, {1410, 150, 960, 1}};
    struct random random = {(uint64_t)_i};
    use_zone(zones[_i / 3]);
    const struct slot_settings *settings = &layouts[_i % 3];
    int64_t time_s = civil_local_time(civil_day((struct civil_date){2026, 3, 1}), 0);
    struct slot slot = slot_empty(settings, slot_at(settings, time_s));
    for (int64_t end_s = time_s + 250 * DAY_S; time_s < end_s;
         time_s += (int64_t)random_between(&random, 1, HOUR_S)) {
        if (time_s >= slot.end_s)
            slot = slot_empty(settings, slot_next(slot.id));
        if (slot_number(slot_at(settings, time_s)) != slot_number(slot.id) || time_s < slot.start_s)
            ck_abort_msg("%s is in the wrong slot", civil_time_text(time_s).text);
    }
}
END_TEST

START_TEST(slots_before_1970_are_numbered_in_order)
{
    struct slot_id next = slot_next((struct slot_id){-1, SLOT_DAY});
    ck_assert(next.day == -1 && next.kind == SLOT_EVENING);
    next = slot_next(next);
    ck_assert(next.day == 0 && next.kind == SLOT_NIGHT);
}
END_TEST

START_TEST(a_rate_ignores_a_wild_phase)
{
    static const struct trace none;
    struct timed_rate rates[] = {{0, 30, 16}, {1200, 30, 55}, {2400, 30, 17}, {3600, 30, 15}};
    ck_assert_double_eq(hours_slot_rate(&(struct slot){0}, rates, 4, &none), 16.5);
}
END_TEST

START_TEST(starts_out_of_order_are_refused)
{
    struct error error;
    ck_assert(slot_settings_check(&(struct slot_settings){1320, 360, 840, 1}, &error));
    ck_assert(!slot_settings_check(&(struct slot_settings){0, 960, 480, 1}, &error));
    ck_assert(!slot_settings_check(&(struct slot_settings){600, 480, 960, 1}, &error));
    assert_contains(error.text, "night");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, daylight_saving_changes_the_night_only);
    tcase_add_test(tests, a_night_that_starts_before_midnight_has_the_mornings_date);
    tcase_add_loop_test(tests, every_instant_lies_in_its_slot_and_slots_never_go_back, 0, 9);
    tcase_add_test(tests, slots_before_1970_are_numbered_in_order);
    tcase_add_test(tests, a_rate_ignores_a_wild_phase);
    tcase_add_test(tests, starts_out_of_order_are_refused);
}
