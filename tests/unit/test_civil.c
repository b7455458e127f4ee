#include "base/civil.h"
#include "base/random.h"
#include "tests/support/suite.h"

static void use_zone(const char *name)
{
    struct error error;
    ck_assert_msg(civil_use_zone(name, &error), "%s", error.text);
}

static const char *local_text(struct civil_date date, int second_of_day, struct civil_text *out)
{
    *out = civil_time_text(civil_local_time(civil_day(date), second_of_day));
    return out->text;
}

START_TEST(any_date_survives_text_and_back)
{
    struct random random = {1};
    for (int i = 0; i < 2000; i++) {
        int32_t day = (int32_t)random_between(&random, -20000, 24000);
        int32_t parsed;
        ck_assert(civil_parse_date(civil_date_text(day).text, &parsed));
        ck_assert_int_eq(parsed, day);
    }
}
END_TEST

START_TEST(impossible_dates_are_refused)
{
    const char *const texts[] = {"2026-02-29", "2026-13-01", "2026-1-01", "2026-01-011", ""};
    int32_t day;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        ck_assert_msg(!civil_parse_date(texts[i], &day), "took %s", texts[i]);
}
END_TEST

START_TEST(daylight_saving_gives_the_first_instant)
{
    struct civil_text out;
    use_zone("Europe/Paris");
    ck_assert_str_eq(local_text((struct civil_date){2026, 3, 29}, 9000, &out),
                     "2026-03-29T03:00:00+02:00");
    ck_assert_str_eq(local_text((struct civil_date){2026, 10, 25}, 9000, &out),
                     "2026-10-25T02:30:00+02:00");
    use_zone("America/St_Johns");
    ck_assert_str_eq(local_text((struct civil_date){2026, 1, 5}, 0, &out),
                     "2026-01-05T00:00:00-03:30");
}
END_TEST

START_TEST(an_unknown_zone_is_refused)
{
    struct error error;
    ck_assert(!civil_use_zone("Europe", &error));
    assert_contains(error.text, "unknown time zone 'Europe'");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, any_date_survives_text_and_back);
    tcase_add_test(tests, impossible_dates_are_refused);
    tcase_add_test(tests, daylight_saving_gives_the_first_instant);
    tcase_add_test(tests, an_unknown_zone_is_refused);
}
