#include <math.h>

#include "base/civil.h"
#include "base/random.h"
#include "report/adherence.h"
#include "tests/support/suite.h"

enum {
    FIRST = 20454, /* 2026-01-01 */
    MOST_NIGHTS = 120,
};

/* A letter for each night: L is 4 h exactly, s is a second less, and ? has no record. */
static struct adherence adherence_from(const char *nights)
{
    double used_s[MOST_NIGHTS];
    int count = 0;
    for (; nights[count]; count++)
        used_s[count] = nights[count] == '?' ? NAN : 4 * HOUR_S - (nights[count] == 's');
    return adherence_of(used_s, count, FIRST);
}

START_TEST(the_target_is_21_long_nights_in_30)
{
    static const struct {
        const char *nights;
        enum adherence_outcome outcome;
        const char *words;
    } cases[] = {
        {"LLs", ADHERENCE_TOO_EARLY, "4 h or more on 2 of 3 nights. The target is 70% of 30 days"},
        {"sssssssss", ADHERENCE_TOO_EARLY, "too early"},
        {"ssssssssss", ADHERENCE_NOT_MET, "can no longer"},
        {"LLLLLLLLLLLLLLLLLLLLL", ADHERENCE_MET, "met already"},
        {"LLLLLLLLLLLLLLLLLLLLsssssssssL", ADHERENCE_MET, "have 21 (70%), which meets"},
        {"LLLLLLLLLLLLLLLLLLLLssssssssssL", ADHERENCE_NOT_MET, "have 20 (67%), which is below"},
        {"LLLLLLLLLLLLLLLLLLLL??????????", ADHERENCE_NOT_MET, "30 nights; 10 have no record"},
        {"sLLLLLLLLLLLLLLLLLLLLLssssssssssssssssssssssssssssss", ADHERENCE_MET,
         "from 2026-01-02, have 21 (70%), which meets the target of 70%. The last 30 days have 0 "
         "(0%), which is below it."},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[ADHERENCE_TEXT_SIZE];
        struct adherence adherence = adherence_from(cases[i].nights);
        adherence_describe(text, &adherence);
        ck_assert_msg(adherence_outcome(&adherence) == cases[i].outcome, "%s", cases[i].nights);
        assert_contains(text, cases[i].words);
    }
}
END_TEST

static int count_long(const char *nights, int first)
{
    int count = 0;
    for (int night = first; night < first + ADHERENCE_WINDOW_NIGHTS; night++)
        count += nights[night] == 'L';
    return count;
}

START_TEST(no_30_nights_are_better_than_the_best)
{
    struct random random = {(uint64_t)_i};
    char nights[MOST_NIGHTS + 1] = "";
    for (int night = 0; night < MOST_NIGHTS; night++)
        nights[night] = "LLLs?"[random_bits(&random) % 5];
    struct adherence adherence = adherence_from(nights);
    int last = MOST_NIGHTS - ADHERENCE_WINDOW_NIGHTS;
    for (int first = 0; first <= last; first++)
        ck_assert_int_le(count_long(nights, first), adherence.best_long_nights);
    ck_assert_int_eq(count_long(nights, adherence.best_first_night - FIRST),
                     adherence.best_long_nights);
    ck_assert_int_eq(count_long(nights, last), adherence.latest_long_nights);
}
END_TEST

static struct pap_report part(int night, int from_h, int hours)
{
    double start_s = (double)civil_local_time(FIRST + night, 0) + from_h * HOUR_S;
    return (struct pap_report){start_s, start_s + hours * HOUR_S, .observed_s = hours * HOUR_S};
}

START_TEST(a_report_joins_the_parts_of_a_night_and_counts_silent_nights)
{
    struct pap_report nights[] = {part(0, 21, 2), part(0, 25, 2), part(1, 22, 3)};
    struct timeline shown = {
        .first_day = FIRST - 20, .last_day = FIRST + 5, .nights = nights, .night_count = 3};
    char text[ADHERENCE_TEXT_SIZE];
    ck_assert(report_adherence(text, &shown, civil_local_time(FIRST + 5, 9 * HOUR_S)));
    assert_contains(text, "on 1 of 4 nights; 2 have no record.");
    shown.night_count = 0;
    ck_assert(!report_adherence(text, &shown, 0));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_target_is_21_long_nights_in_30);
    tcase_add_loop_test(tests, no_30_nights_are_better_than_the_best, 0, 10);
    tcase_add_test(tests, a_report_joins_the_parts_of_a_night_and_counts_silent_nights);
}
