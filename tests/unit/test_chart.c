#include <math.h>

#include "base/civil.h"
#include "base/random.h"
#include "report/chart/document.h"
#include "report/chart/layout.h"
#include "report/chart/terminal.h"
#include "tests/support/suite.h"

enum medium {
    HTML,
    SVG,
    TEXT,
    MEDIA,
};

/* The caller frees the result. */
static char *draw(const struct chart *chart, enum medium medium)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    struct chart_terminal terminal = {.out = out, .columns = 40, .rows = 5};
    if (medium == HTML)
        chart_print_html(out, chart);
    else if (medium == SVG)
        chart_print_svg(out, chart->title, chart, 1);
    else
        chart_print_terminal(&terminal, chart);
    fclose(out);
    return text;
}

START_TEST(a_gap_is_left_open)
{
    const double y[] = {1, 1, NAN, 1, 1};
    struct chart chart = {.y = {.min = 0, .max = 2}, .series = {{.y = y, .count = COUNT_OF(y)}}};
    AUTO(free) char *text = draw(&chart, TEXT);
    assert_contains(text, "1.0 +*********              *********\n");
    AUTO(free) char *html = draw(&chart, HTML);
    assert_contains(html, "L200.0 80.0M600.0 80.0");
}
END_TEST

START_TEST(a_long_series_shrinks_but_keeps_a_spike)
{
    static double y[200000];
    y[123457] = 2;
    struct chart chart = {.series = {{.y = y, .count = COUNT_OF(y)}}};
    AUTO(free) char *html = draw(&chart, HTML);
    ck_assert_uint_lt(strlen(html), 20000);
    assert_contains(html, "V0.0");
    AUTO(free) char *text = draw(&chart, TEXT);
    assert_contains(text, "2.0 +                   *\n");
}
END_TEST

START_TEST(text_stays_text)
{
    const char *text = "\"><script>\033[2J";
    struct chart_span span = {text, 0, 1, CHART_RED};
    struct chart chart = {.title = text,
                          .unit = text,
                          .x_label = text,
                          .description = text,
                          .spans = &span,
                          .span_count = 1};
    AUTO(free) char *drawn = draw(&chart, _i);
    assert_contains(drawn, "script");
    ck_assert_ptr_null(strstr(drawn, _i == TEXT ? "\033" : "<script"));
}
END_TEST

static void assert_ticks(struct axis axis, const char *expected)
{
    char all[256] = "";
    for (int i = 0; i < axis.tick_count; i++)
        snprintf(all + strlen(all), sizeof all - strlen(all), "%s|", axis.ticks[i].text);
    ck_assert_str_eq(all, expected);
}

START_TEST(ticks_are_round_for_their_scale)
{
    struct error error;
    ck_assert(civil_use_zone("Asia/Kolkata", &error));
    int32_t day = civil_day((struct civil_date){2026, 3, 2});
    double midnight = (double)civil_local_time(day, 0);
    assert_ticks(axis_new(CHART_NUMBER, -0.13, 0.31, 5, true), "-0.2|0.0|0.2|0.4|");
    assert_ticks(axis_new(CHART_WHOLE, 1, 3, 9, false), "1|2|3|");
    assert_ticks(axis_new(CHART_ELAPSED, 0, 700, 4, false), "0 min|5 min|10 min|");
    assert_ticks(axis_new(CHART_DATE, day - 16, day, 4, false), "16 Feb|23 Feb|2 Mar|");
    assert_ticks(axis_new(CHART_CLOCK, midnight - 9000, midnight + 9000, 4, false),
                 "22:00|00:00|02:00|");
}
END_TEST

static double awkward(struct random *random)
{
    static const double values[] = {0, 1, 1, -1, 1e-300, 1e-12, 2e9, 1e15, -1e308, NAN, INFINITY};
    return values[random_bits(random) % COUNT_OF(values)];
}

START_TEST(any_numbers_give_a_finite_picture)
{
    struct random random = {_i};
    for (int round = 0; round < 300; round++) {
        const double x[] = {awkward(&random), awkward(&random), awkward(&random)};
        const double y[] = {awkward(&random), awkward(&random), awkward(&random)};
        struct chart_span span = {"span", awkward(&random), awkward(&random), CHART_RED};
        struct chart_marker marker = {"marker", awkward(&random), awkward(&random), CHART_RED};
        struct chart chart = {
            .x = {round / 5 % 5, awkward(&random), awkward(&random)},
            .series = {{.style = round % 5, .count = round % 4, .x = x, .y = y, .y_high = x}},
            .levels = {{"level", awkward(&random)}},
            .spans = &span,
            .span_count = 1,
            .markers = &marker,
            .marker_count = 1,
        };
        AUTO(free) char *drawn = draw(&chart, _i);
        ck_assert_msg(!strstr(drawn, "nan") && !strstr(drawn, "inf"), "round %d", round);
    }
}
END_TEST

START_TEST(a_frame_overwrites_the_one_before)
{
    AUTO(free) char *text = NULL;
    size_t size;
    struct chart_terminal terminal = {open_memstream(&text, &size), .columns = 6, .is_tty = true};
    chart_terminal_line(&terminal, "too long");
    chart_terminal_line(&terminal, "two");
    chart_terminal_rewind(&terminal);
    chart_terminal_line(&terminal, "next");
    fclose(terminal.out);
    ck_assert_str_eq(text, "too l\033[K\ntwo\033[K\n\033[J\r\033[2Anext\033[K\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_gap_is_left_open);
    tcase_add_test(tests, a_long_series_shrinks_but_keeps_a_spike);
    tcase_add_loop_test(tests, text_stays_text, 0, MEDIA);
    tcase_add_test(tests, ticks_are_round_for_their_scale);
    tcase_add_loop_test(tests, any_numbers_give_a_finite_picture, 0, MEDIA);
    tcase_add_test(tests, a_frame_overwrites_the_one_before);
}
