#include <math.h>

#include "dsp/fir.h"
#include "tests/support/suite.h"

enum {
    HALF = 50,
    COUNT = 4 * HALF,
};

/* Also checks that the wave comes out where it went in. */
static double gain_at(const struct fir *fir, double frequency)
{
    float in[COUNT], out[COUNT];
    for (int i = 0; i < COUNT; i++)
        in[i] = (float)cos(2 * M_PI * frequency * (i - 2 * HALF));
    fir_apply(fir, in, COUNT, out);
    double gain = out[2 * HALF];
    for (int i = HALF; i < COUNT - HALF; i++)
        ck_assert_double_eq_tol(out[i], gain * in[i], 1e-5);
    return gain;
}

START_TEST(a_band_passes_and_the_rest_does_not)
{
    struct fir fir;
    fir_design(&fir, HALF, 0.1, 0.2);
    ck_assert_double_eq_tol(gain_at(&fir, 0), 0, 1e-6);
    ck_assert_double_eq_tol(gain_at(&fir, 0.08), 0, 0.01);
    ck_assert_double_eq_tol(gain_at(&fir, 0.1), 0.5, 0.01);
    ck_assert_double_eq_tol(gain_at(&fir, 0.15), 1, 0.01);
    ck_assert_double_eq_tol(gain_at(&fir, 0.22), 0, 0.01);
}
END_TEST

START_TEST(a_notch_has_its_depth_and_spares_its_neighbours)
{
    struct fir fir;
    fir_design(&fir, HALF, 0, 0.3);
    fir_notch(&fir, 0.1, 0.75);
    ck_assert_double_eq_tol(gain_at(&fir, 0.1), 0.25, 0.01);
    ck_assert_double_eq_tol(gain_at(&fir, 0.08), 1, 0.03);
}
END_TEST

START_TEST(a_level_stays_level_to_its_ends)
{
    struct fir fir;
    fir_design(&fir, HALF, 0, 0.05);
    const float in[] = {7, 7, 7};
    float out[3];
    fir_apply(&fir, in, 3, out);
    ck_assert_double_eq_tol(out[0], 7, 1e-4);
    ck_assert_double_eq_tol(out[2], 7, 1e-4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_band_passes_and_the_rest_does_not);
    tcase_add_test(tests, a_notch_has_its_depth_and_spares_its_neighbours);
    tcase_add_test(tests, a_level_stays_level_to_its_ends);
}
