#include <jansson.h>

#include "base/error.h"
#include "base/random.h"
#include "base/stats.h"
#include "base/text.h"
#include "tests/support/suite.h"

static void assert_prints(void (*print)(FILE *, const char *), const char *text, const char *wanted)
{
    char printed[128] = "";
    FILE *out = fmemopen(printed, sizeof printed, "w");
    print(out, text);
    fclose(out);
    ck_assert_str_eq(printed, wanted);
}

START_TEST(text_stays_text_in_csv_and_markup)
{
    assert_prints(text_print_csv, "plain", "plain");
    assert_prints(text_print_csv, "a,\"b\"", "\"a,\"\"b\"\"\"");
    assert_prints(text_print_csv, "=1+1", "\"'=1+1\"");
    assert_prints(text_print_markup, "<a b='c'>&", "&#60;a b=&#39;c&#39;&#62;&#38;");
}
END_TEST

START_TEST(a_cut_never_splits_a_character)
{
    char room[5];
    ck_assert(!text_copy(room, sizeof room, "abc\xC3\xA9"));
    ck_assert_str_eq(room, "abc");
    ck_assert(text_copy(room, sizeof room, "ab\xC3\xA9"));
}
END_TEST

START_TEST(any_bytes_become_one_line_of_valid_text)
{
    struct random random = {7};
    for (int round = 0; round < 2000; round++) {
        char bytes[24] = "";
        for (size_t i = 0; i + 1 < sizeof bytes; i++)
            bytes[i] = (char)(int)random_between(&random, 1, 256);
        struct error error;
        error_set(&error, "%s", bytes);
        json_auto_t *valid = json_string(error.text);
        ck_assert_ptr_nonnull(valid);
        ck_assert_ptr_null(strpbrk(error.text, "\n\r\x1b"));
    }
}
END_TEST

START_TEST(folding_drops_case_and_perhaps_accents)
{
    static const char *const cases[][3] = {
        {"ŁUCJA Müller", "łucja mu\u0308ller", "lucja muller"},
        {"Mu\u0308ller", "mu\u0308ller", "muller"},
        {"ΣΟΦΊΑ Søren", "σοφι\u0301α søren", "σοφια soren"},
        {"ｃｍH₂O\u00A0\xFF!", "cmh2o !", "cmh2o !"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char folded[32];
        text_fold(folded, sizeof folded, cases[i][0], FOLD_CASE);
        ck_assert_str_eq(folded, cases[i][1]);
        text_fold(folded, sizeof folded, cases[i][0], FOLD_CASE_AND_ACCENTS);
        ck_assert_str_eq(folded, cases[i][2]);
    }
}
END_TEST

START_TEST(folded_text_is_cut_between_characters)
{
    for (size_t size = 1; size < 48; size++) {
        AUTO(free) char *folded = malloc(size);
        text_fold(folded, size, "aΣ\uFDFA한글z", FOLD_CASE);
        json_auto_t *valid = json_string(folded);
        ck_assert(valid && strlen(folded) < size && strlen(folded) + 5 > size);
    }
}
END_TEST

START_TEST(only_whole_finite_numbers_are_numbers)
{
    const char *const refused[] = {"", "1 kg", "nan", "inf", "1e999"};
    double number;
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        ck_assert_msg(!text_to_number(refused[i], &number), "took '%s'", refused[i]);
    ck_assert(text_to_number("-2.5e1", &number));
    ck_assert_double_eq(number, -25);
}
END_TEST

START_TEST(a_median_has_half_of_the_values_on_each_side)
{
    struct random random = {3};
    double values[301];
    for (size_t count = 1; count <= COUNT_OF(values); count++) {
        for (size_t i = 0; i < count; i++)
            values[i] = random_normal(&random);
        double median = stats_median(values, count);
        size_t below = 0;
        for (size_t i = 0; i < count; i++)
            below += values[i] < median;
        ck_assert_uint_eq(below, count / 2);
    }
    ck_assert_double_nan(stats_median(values, 0));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, text_stays_text_in_csv_and_markup);
    tcase_add_test(tests, a_cut_never_splits_a_character);
    tcase_add_test(tests, any_bytes_become_one_line_of_valid_text);
    tcase_add_test(tests, folding_drops_case_and_perhaps_accents);
    tcase_add_test(tests, folded_text_is_cut_between_characters);
    tcase_add_test(tests, only_whole_finite_numbers_are_numbers);
    tcase_add_test(tests, a_median_has_half_of_the_values_on_each_side);
}
