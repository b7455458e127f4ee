/* The two pure parts of the IIO source: another clock made ours, and readings put on a grid. */
#include <math.h>

#include "base/cleanup.h"
#include "base/random.h"
#include "hal/iio/clock_map.h"
#include "hal/iio/grid.h"
#include "tests/support/suite.h"

static const double CLOCK_ERRORS[] = {0, 50e-6, -50e-6, 0.02, -0.02};

/* Deliveries come once a second, up to 50 ms late, and a stall of 20 s each hour piles them up. */
START_TEST(a_foreign_clock_neither_drifts_nor_jumps_in_a_week)
{
    struct random random = {_i};
    struct clock_map clock_map = {0};
    double worst_s = 0;
    int jumps = 0;
    for (int second = 0; second < 7 * 86400; second++) {
        double true_s = 1000 + second;
        double device_s = 1.7e9 + second * (1 + CLOCK_ERRORS[_i]);
        double stall_s = second > 3600 ? fmax(0, 20 - second % 3600) : 0;
        jumps += clock_map_observe(&clock_map, device_s,
                                   true_s + stall_s + random_between(&random, 0, 0.05));
        worst_s = fmax(worst_s, fabs(clock_map_local_s(&clock_map, device_s) - true_s));
    }
    ck_assert_int_eq(jumps, 1);
    /* The worst comes in a stall, through which the last correction goes on. */
    ck_assert_double_lt(worst_s, 0.15 + 15 * fabs(CLOCK_ERRORS[_i]));
}
END_TEST

START_TEST(a_clock_that_is_set_or_lost_samples_make_one_jump)
{
    static const double steps_s[] = {3600, -3600, -2};
    struct clock_map clock_map = {0};
    int jumps = 0;
    for (int second = 0; second < 60; second++)
        jumps +=
            clock_map_observe(&clock_map, second + (second >= 33 ? steps_s[_i] : 0), 500 + second);
    ck_assert_int_eq(jumps, 2);
    ck_assert_double_eq_tol(clock_map_local_s(&clock_map, 60 + steps_s[_i]), 560, 1e-6);
}
END_TEST

struct device {
    double period_s, time_s;
    struct random random;
    int gaps;
};

/* The value is the time itself, so any sample shows whether it is in its place. */
static struct iio_reading next_reading(struct device *device)
{
    bool gap = random_between(&device->random, 0, 1) < 0.002;
    device->time_s += device->period_s * (gap ? 10 + random_between(&device->random, 0, 50) : 1);
    device->gaps += gap;
    double time_s = device->time_s + random_between(&device->random, 0, device->period_s / 4);
    return (struct iio_reading){.time_s = time_s, .values = {time_s}, .after_gap = gap};
}

static void fill(struct grid *grid, struct device *devices, struct block *block)
{
    block->count = 0;
    do {
        for (int d; (d = grid_needs(grid)) >= 0;) {
            struct iio_reading reading = next_reading(&devices[d]);
            grid_add(grid, d, &reading);
        }
    } while (grid_step(grid, block));
}

START_TEST(every_sample_is_in_its_place_and_every_hole_is_marked)
{
    struct device devices[] = {{0.01 * (1 + CLOCK_ERRORS[_i]), 5, {_i}, 0}, {0.004, 5.3, {99}, 0}};
    struct grid grid = {.period_s = 0.01, .devices = 2, .channels = 2, .from = {{1, 0}, {0, 0}}};
    static struct block block;
    double end_s = 0, worst_s = 0;
    int marks = 0;
    while (end_s < 600) {
        fill(&grid, devices, &block);
        ck_assert_uint_gt(block.count, 0);
        ck_assert_double_gt(block.start_s, end_s - 1e-6);
        ck_assert(block.gap_before || block.start_s < end_s + 1e-6);
        for (size_t c = 0; c < grid.channels; c++)
            for (size_t i = 0; i < block.count; i++)
                worst_s = fmax(worst_s, fabs(grid.origin_s + block.start_s + i * grid.period_s -
                                             block.samples[c][i]));
        end_s = block.start_s + block.count * grid.period_s;
        marks += block.gap_before;
    }
    ck_assert_double_lt(worst_s, 0.0011);
    /* Gaps that overlap count once. */
    int gaps = devices[0].gaps + devices[1].gaps;
    ck_assert_int_le(marks, gaps);
    ck_assert_int_gt(marks, gaps * 3 / 4);
}
END_TEST

void add_tests(TCase *tests)
{
    int errors = COUNT_OF(CLOCK_ERRORS);
    tcase_add_loop_test(tests, a_foreign_clock_neither_drifts_nor_jumps_in_a_week, 0, errors);
    tcase_add_loop_test(tests, a_clock_that_is_set_or_lost_samples_make_one_jump, 0, 3);
    tcase_add_loop_test(tests, every_sample_is_in_its_place_and_every_hole_is_marked, 0, errors);
}
