#include <math.h>
#include <sys/mman.h>

#include "base/civil.h"
#include "base/random.h"
#include "recording/csv/table.h"
#include "recording/number_form.h"
#include "tests/support/suite.h"

static struct error error;

/* At its first row. */
static struct csv *open_text(const char *text)
{
    char path[32];
    CLEANUP(close_auto) int fd = memfd_create("table", MFD_CLOEXEC);
    ck_assert_int_eq(write(fd, text, strlen(text)), strlen(text));
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    struct csv *csv = csv_open(path, DATE_ORDER_DETECT, &error);
    ck_assert_msg(csv && csv_next(csv, &error) == CSV_ROW, "%s", error.text);
    return csv;
}

START_TEST(cells_come_as_text_numbers_and_unknowns)
{
    AUTO(csv_close)
    struct csv *csv = open_text("Ward 3\n\nDate;Note;Rate (bpm)\n;;-\n2026-03-29; \"Zo\xEB; "
                                "\"\"ok\"\"\" ;14,5\n2026-03-30;x\n");
    double number;
    ck_assert_uint_eq(csv->layout.width, 3);
    ck_assert_int_eq(csv_find(csv, (const char *[]){"rr", "rate_bpm", NULL}), 2);
    ck_assert_int_eq(csv_find(csv, (const char *[]){"slot", NULL}), -1);
    ck_assert_str_eq(csv_text(csv, 1), "Zoë; \"ok\"");
    ck_assert(csv_number(csv, 2, &number, &error) && number == 14.5);
    ck_assert_int_eq(csv_next(csv, &error), CSV_ROW);
    ck_assert(csv_number(csv, 2, &number, &error) && isnan(number));
    ck_assert(!csv_number(csv, 1, &number, &error));
    assert_contains(error.text, "line 6, column 2 (Note): 'x' is not a number");
    ck_assert_int_eq(csv_next(csv, &error), CSV_END);
}
END_TEST

START_TEST(one_date_in_many_spellings)
{
    static const char *const tables[] = {
        "date\n2026-04-03\n",
        "date\n2026/4/3\n",
        "date\n20260403\n",
        "date\n3 April 2026\n",
        "date\n03-Apr-26\n",
        "date\n\"Apr 3, 2026\"\n",
        "date\n46115\n",
        "date\n2026-04-02 23:30:00-08:00\n", /* which is the next day in UTC */
        "date\n03.04.2026\n13.04.2026\n",
        "date\n4/3/2026\n4/13/2026\n",
    };
    ck_assert(civil_use_zone("UTC", &error));
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        AUTO(csv_close) struct csv *csv = open_text(tables[i]);
        struct stamp stamp;
        ck_assert_msg(csv_dated(csv, 0, &stamp, &error), "%s", error.text);
        ck_assert_int_eq(stamp_local_day(&stamp), civil_day((struct civil_date){2026, 4, 3}));
    }
}
END_TEST

START_TEST(doubtful_dates_are_refused)
{
    static const char *const cases[][2] = {
        {"date\n03/04/2026\n04/04/2026\n", "could be day first or month first"},
        {"date\n2026-02-29\n", "is not a date"},
        {"date\n31/02/2026\n", "is not a date with the day first"},
        {"date\n12:30\n", "has no date"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        AUTO(csv_close) struct csv *csv = open_text(cases[i][0]);
        struct stamp stamp;
        ck_assert(!csv_dated(csv, 0, &stamp, &error));
        assert_contains(error.text, cases[i][1]);
    }
}
END_TEST

START_TEST(a_time_is_local_unless_it_has_an_offset)
{
    ck_assert(civil_use_zone("Europe/Paris", &error));
    AUTO(csv_close)
    struct csv *csv = open_text("2026-07-01T06:00:00.25Z,2026-07-01 08:00:00.25,"
                                "20260701T113000.25+0530\n");
    for (size_t column = 0; column < 3; column++) {
        struct stamp stamp;
        ck_assert_msg(csv_timed(csv, column, &stamp, &error), "%s", error.text);
        ck_assert_double_eq(stamp_time_s(&stamp), 1782885600.25);
    }
}
END_TEST

START_TEST(marks_of_thousands_are_told_from_decimals)
{
    static const struct {
        const char *text;
        char mark;
        double value; /* NAN where it must be refused */
    } cases[] = {
        {"1,234.5", 0, 1234.5}, {"1.234,5", 0, 1234.5}, {"1\u00A0234,5", 0, 1234.5},
        {"0,234", 0, 0.234},    {"1,234", ',', 1.234},  {"1,234", '.', 1234},
        {"1.234", ',', 1234},   {"+1,5E3", 0, 1500},    {"\u22127", 0, -7},
        {"1,234", 0, NAN},      {"1 2", 0, NAN},        {"1.2.3", 0, NAN},
        {"0x10", 0, NAN},       {"1e", 0, NAN},         {".", 0, NAN},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *text = cases[i].text;
        double number;
        bool read = number_parse(text, strlen(text), cases[i].mark, &number) == NUMBER_READ;
        ck_assert_msg(read ? number == cases[i].value : isnan(cases[i].value), "%s", text);
    }
}
END_TEST

START_TEST(the_quick_way_agrees_with_strtod)
{
    struct random random = {1};
    for (int i = 0; i < 5000; i++) {
        char text[64];
        double value = random_between(&random, -1, 1) * pow(10, random_between(&random, -4, 6));
        int length = snprintf(text, sizeof text, i % 2 ? "%.*f" : "%.*e", i % 13, value);
        double number = NAN;
        ck_assert_ptr_eq(number_plain(text, '.', &number), text + length);
        ck_assert_msg(fabs(number - strtod(text, NULL)) <= 4e-16 * fabs(number), "%s", text);
    }
}
END_TEST

/* The second text is the first with one byte changed, which often leaves its form as it was. */
START_TEST(a_number_of_a_known_form_is_read_exactly_as_any_other)
{
    struct random random = {1};
    int matched = 0;
    for (int i = 0; i < 20000; i++) {
        char text[64] = "";
        double value = random_between(&random, -1, 1) * pow(10, random_between(&random, -1, 7));
        int length = snprintf(text, sizeof text, i % 9 ? "%.*f," : "%.*e,", i % 7, value);
        double number, plain;
        struct number_form form;
        number_form_learn(&form, text, number_plain(text, '.', &plain), '.');
        text[random_bits(&random) % (size_t)length] =
            "0123456789/:.-e\xb9"[random_bits(&random) % 16];
        const char *end = number_form_read(&form, text, &number);
        if (end && (end != number_plain(text, '.', &plain) || number != plain))
            ck_abort_msg("%s", text);
        matched += end != NULL;
    }
    ck_assert_int_gt(matched, 4000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, cells_come_as_text_numbers_and_unknowns);
    tcase_add_test(tests, one_date_in_many_spellings);
    tcase_add_test(tests, doubtful_dates_are_refused);
    tcase_add_test(tests, a_time_is_local_unless_it_has_an_offset);
    tcase_add_test(tests, marks_of_thousands_are_told_from_decimals);
    tcase_add_test(tests, the_quick_way_agrees_with_strtod);
    tcase_add_test(tests, a_number_of_a_known_form_is_read_exactly_as_any_other);
}
