#include "cli/shutter/result.h"

#include <math.h>

#include "base/civil.h"
#include "base/stats.h"
#include "cli/shutter/plot.h"
#include "dsp/shutter/measure.h"
#include "uplink/shutter.h"

/* Five good trials repeat within about this share of their mean. */
static const double REPEATABILITY = 0.1;

static const struct column csv_columns[] = {
    {"file", 0, 0},
    {"opened_s", 3, 0},
    {"accepted", 0, 0},
    {"reason", 0, 0},
    {"occlusion_s", 3, 0},
    {"pressure_pa", 0, 0},
    {"peak_flow_l_s", 3, 0},
    {"resistance_peak", 1, 0},
    {"resistance_intercept", 1, 0},
    {"compliance", 7, 0},
    {"resistance_central", 1, 0},
    {"resistance_small_airways", 1, 0},
    {0},
};

enum {
    FIRST_MEASURE = 4 /* of csv_columns */
};

struct measures {
    double values[COUNT_OF(csv_columns) - FIRST_MEASURE - 1];
};

static struct measures measures_of(const struct shutter_trial *trial)
{
    return (struct measures){{trial->occlusion_s, trial->pressure_pa, trial->peak_flow_l_s,
                              trial->resistance_peak_pa_s_l, trial->resistance_intercept_pa_s_l,
                              trial->compliance_l_pa, trial->central_pa_s_l,
                              trial->small_airways_pa_s_l}};
}

/* Against the median of the earlier tests, which one bad day does not move. */
static double change_percent(const struct shutter_result *result)
{
    double earlier[MAX_EARLIER_TESTS];
    for (size_t i = 0; i < result->earlier_count; i++)
        earlier[i] = result->earlier[i].resistance_intercept_pa_s_l;
    double usual = stats_median(earlier, result->earlier_count);
    return 100 * (result->test.resistance_intercept_pa_s_l / usual - 1);
}

static void print_csv(const struct shutter_trials *trials)
{
    struct table table;
    table_init(&table, FORMAT_CSV, csv_columns);
    for (size_t i = 0; i < trials->count; i++) {
        const struct shutter_trial *trial = &trials->items[i];
        table_text(&table, trials->files[i]);
        table_number(&table, trial->opened_s);
        table_number(&table, trial->verdict == SHUTTER_ACCEPTED);
        table_text(&table, shutter_reason(trial->verdict));
        struct measures measures = measures_of(trial);
        table_numbers(&table, measures.values, COUNT_OF(measures.values));
    }
    table_finish(&table);
}

static json_t *trial_json(const struct shutter_trial *trial, const char *file)
{
    json_t *object = json_pack(
        "{so so sb ss? ss?}", "file", json_text(file), "opened_s", json_measure(trial->opened_s, 3),
        "accepted", trial->verdict == SHUTTER_ACCEPTED, "reason", shutter_reason(trial->verdict),
        "advice", shutter_advice(trial->verdict));
    struct measures measures = measures_of(trial);
    for (size_t m = 0; m < COUNT_OF(measures.values); m++) {
        const struct column *column = &csv_columns[FIRST_MEASURE + m];
        json_put(object, column->name, json_measure(measures.values[m], column->decimals));
    }
    return object;
}

static json_t *result_json(const struct shutter_result *result)
{
    json_t *trials = json_array();
    for (size_t i = 0; i < result->trials->count; i++)
        json_array_append_new(trials,
                              trial_json(&result->trials->items[i], result->trials->files[i]));
    json_t *earlier = json_array();
    for (size_t i = 0; i < result->earlier_count; i++) {
        json_t *test = shutter_test_to_json(&result->earlier[i], SHUTTER_JSON_PRINTED);
        json_put(test, "time", json_text(civil_time_text(result->earlier[i].time_s).text));
        json_array_append_new(earlier, test);
    }
    return json_pack("{so so so so sb}", "trials", trials, "summary",
                     shutter_test_to_json(&result->test, SHUTTER_JSON_PRINTED), "earlier", earlier,
                     "change_percent", json_measure(change_percent(result), 1), "saved",
                     result->saved);
}

static void print_trials(const struct shutter_trials *trials)
{
    puts("Trial  Closed  Pressure  By peak  By intercept  Compliance\n"
         "            s        Pa   Pa s/L        Pa s/L       mL/Pa");
    for (size_t i = 0; i < trials->count; i++) {
        const struct shutter_trial *trial = &trials->items[i];
        if (isfinite(trial->occlusion_s))
            printf("%5zu  %6.2f  %8.0f", i + 1, trial->occlusion_s, trial->pressure_pa);
        else
            printf("%5zu  %6s  %8.0f", i + 1, "-", trial->pressure_pa);
        if (trial->verdict == SHUTTER_ACCEPTED)
            printf("  %7.0f  %12.0f  %10.2f\n", trial->resistance_peak_pa_s_l,
                   trial->resistance_intercept_pa_s_l, 1000 * trial->compliance_l_pa);
        else
            printf("  rejected: %s\n       %s\n", shutter_reason(trial->verdict),
                   shutter_advice(trial->verdict));
    }
}

static void print_mean(const char *name, double mean, double spread, int decimals, const char *unit)
{
    if (!isfinite(mean))
        return;
    printf("  %-24s %6.*f %s", name, decimals, mean, unit);
    if (isfinite(spread))
        printf(" (SD %.*f)", decimals, spread);
    putchar('\n');
}

static void print_summary(const struct shutter_test *test)
{
    printf("\nMean of %d accepted trial%s:\n", test->accepted, test->accepted == 1 ? "" : "s");
    print_mean("Resistance by intercept", test->resistance_intercept_pa_s_l,
               test->resistance_intercept_sd_pa_s_l, 0, "Pa s/L");
    print_mean("  central airways", test->central_pa_s_l, NAN, 0, "Pa s/L");
    print_mean("  small airways", test->small_airways_pa_s_l, NAN, 0, "Pa s/L");
    print_mean("Resistance by peak", test->resistance_peak_pa_s_l, test->resistance_peak_sd_pa_s_l,
               0, "Pa s/L");
    print_mean("Compliance", 1000 * test->compliance_l_pa, 1000 * test->compliance_sd_l_pa, 2,
               "mL/Pa");
    print_mean("Next opening pressure", test->next_opening_pa, NAN, 0, "Pa");
    if (test->resistance_intercept_sd_pa_s_l > REPEATABILITY * test->resistance_intercept_pa_s_l)
        printf("The trials differ by more than %.0f%%: repeat the test.\n", 100 * REPEATABILITY);
}

static void print_earlier(const struct shutter_result *result)
{
    printf("\nResistance by intercept is %+.0f%% against the median of earlier tests:\n",
           change_percent(result));
    for (size_t i = 0; i < result->earlier_count; i++) {
        const struct shutter_test *test = &result->earlier[i];
        print_mean(civil_date_text(civil_local_day(test->time_s, NULL)).text,
                   test->resistance_intercept_pa_s_l, test->resistance_intercept_sd_pa_s_l, 0,
                   "Pa s/L");
    }
}

static void print_text(const struct shutter_result *result)
{
    shutter_plot_print(result->trials);
    print_trials(result->trials);
    if (result->test.accepted == 0) {
        puts("\nNo trial was accepted, so there is no result.");
        return;
    }
    print_summary(&result->test);
    if (result->earlier_count)
        print_earlier(result);
    if (result->saved)
        puts("\nStored with the patient's data.");
}

void shutter_result_print(const struct shutter_result *result, enum format format)
{
    if (format == FORMAT_JSON)
        print_json(result_json(result));
    else if (format == FORMAT_CSV)
        print_csv(result->trials);
    else
        print_text(result);
}
