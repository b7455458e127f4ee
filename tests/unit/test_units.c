#include "base/units.h"
#include "tests/support/suite.h"

START_TEST(usual_spellings_convert)
{
    static const struct {
        const char *from, *to;
        double factor;
    } cases[] = {
        {"cm H2O", "Pa", 98.0665}, {"cmH₂O", "hPa", 0.980665}, {"KPA", "mbar", 10},
        {"inH2O", "mmH2O", 25.4},  {"l_s", "LPM", 60},         {"L·min⁻¹", "mL/min", 1000},
        {"litres", "ml", 1000},    {"µV", "mV", 0.001},        {"min.", "s", 60},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double factor;
        ck_assert_msg(unit_factor(cases[i].from, cases[i].to, &factor), "%s", cases[i].from);
        ck_assert_double_eq_tol(factor, cases[i].factor, 1e-9);
    }
}
END_TEST

START_TEST(unknown_and_unlike_units_do_not)
{
    double factor;
    ck_assert(!unit_factor("L/s", "L", &factor));
    ck_assert(!unit_factor("counts", "Pa", &factor));
    ck_assert_ptr_null(unit_find(""));
    ck_assert_ptr_null(unit_find("pascal pascals and much more besides"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, usual_spellings_convert);
    tcase_add_test(tests, unknown_and_unlike_units_do_not);
}
