#include "cli/pap/summary.h"

#include <string.h>

#include "cli/oximetry/figures.h"

enum {
    TITLE_WIDTH = 16
};

static void print_title(const char *title)
{
    printf("%-*s", TITLE_WIDTH, title);
}

static void print_date(const struct pap_results *results, const struct pap_night *night)
{
    print_title("Night");
    fputs(civil_date_text(night->date).text, stdout);
    const double ends_s[] = {night->report.start_s, night->report.end_s};
    for (size_t i = 0; i < COUNT_OF(ends_s) && !isnan(ends_s[i]); i++) {
        double clock_s = pap_source_clock_s(results->source, ends_s[i]);
        printf("%s %.5s", i ? " to" : ", from",
               strchr(civil_time_text((int64_t)clock_s).text, 'T') + 1);
    }
    putchar('\n');
}

static void print_night(const struct pap_results *results, const struct pap_night *night)
{
    const struct pap_report *report = &night->report;
    if (results->nights.dated)
        print_date(results, night);
    if (night->basis != PAP_BY_DEVICE)
        printf("Observed        %.1f h, %.0f%% of the prescribed %g h; %.0f min not observed\n",
               report->observed_s / HOUR_S,
               100 * report->observed_s / HOUR_S / results->prescribed_h, results->prescribed_h,
               fmax(report->end_s - report->start_s - report->observed_s, 0) / MINUTE_S);
    if (!isnan(night->device.apneas))
        printf("Device's score  apneas %.0f, hypopneas %.0f\n", night->device.apneas,
               night->device.hypopneas);
}

static void print_nights(const struct pap_results *results)
{
    static const struct column columns[] = {
        {"night", 0, -10},
        {"observed_h", 1, 0},
        {"ahi", 1, 5},
        {"device_ahi", 1, 0},
        {"rate_bpm", 1, 0},
        {"tidal_volume_l", 2, 0},
        {"pressure_cmh2o", 1, 0},
        {"device_h", 1, 0},
        {"device_leak_l_min", 0, 0},
        {"source", 0, -6},
        {0},
    };
    const struct pap_nights *nights = &results->nights;
    struct table table;
    table_init(&table, FORMAT_TEXT, columns);
    int as_prescribed = 0;
    for (size_t i = 0; i < nights->count; i++) {
        const struct pap_night *night = &nights->items[i];
        table_text(&table, civil_date_text(night->date).text);
        table_number(&table, night->report.observed_s / HOUR_S);
        table_number(&table, pap_night_ahi(night));
        table_number(&table, night->device.ahi);
        table_number(&table, night->report.rate_bpm);
        table_number(&table, night->report.tidal_volume_l);
        table_number(&table, night->report.pressure_cmh2o);
        table_number(&table, night->device.used_s / HOUR_S);
        table_number(&table, night->device.medians[RESMED_LEAK_L_S] * MINUTE_S);
        table_text(&table, pap_basis_names[night->basis]);
        as_prescribed += night->used_s >= results->prescribed_h * HOUR_S;
    }
    table_finish(&table);
    printf("\nNights          %zu of %d with use, and %d with the prescribed %g h\n", nights->count,
           nights->adherence.nights, as_prescribed, results->prescribed_h);
}

/* A sentence to a line. */
static void print_adherence(const struct adherence *adherence)
{
    char text[ADHERENCE_TEXT_SIZE];
    adherence_describe(text, adherence);
    const char *title = "Adherence";
    for (const char *at = text; *at; title = "") {
        int length = (int)strcspn(at, ".");
        print_title(title);
        printf("%.*s\n", length, at);
        at += length + strspn(at + length, ". ");
    }
}

static void print_missing(const struct pap_results *results)
{
    const struct pap_nights *nights = &results->nights;
    if (nights->by_device > 0)
        printf(
            "Flow files      missing for all or part of %zu of %zu nights; there the device's own "
            "figures count\n",
            nights->by_device, nights->count);
    int left_out = results->source->card ? resmed_left_out(results->source->card) : 0;
    if (left_out > 0)
        printf("Left out        all or part of %d file%s, named in the messages\n", left_out,
               left_out == 1 ? "" : "s");
}

static void print_measures(const struct pap_report *report, bool is_partial)
{
    printf("AHI             %.1f per hour: apneas %d, hypopneas %d",
           pap_index(report, report->apneas + report->hypopneas), report->apneas,
           report->hypopneas);
    if (is_partial)
        printf(", in the %.1f h that have flow", report->observed_s / HOUR_S);
    putchar('\n');
    if (!isnan(report->rate_bpm))
        printf("Breathing       %.1f/min, %.2f L a breath, I:E 1:%.1f\n", report->rate_bpm,
               report->tidal_volume_l, 1 / report->ie_ratio);
    if (!isnan(report->pressure_cmh2o))
        printf("Pressure        %.1f cmH2O\n", report->pressure_cmh2o);
}

static void print_leak(const struct pap_report *report, const struct resmed_night *device)
{
    double device_l_s = device->medians[RESMED_LEAK_L_S];
    print_title("Leak");
    if (!isnan(report->leak_l_s))
        printf("%.0f L/min with the vent; %.0f min outside the mask's usual range\n",
               report->leak_l_s * MINUTE_S, report->unusual_leak_s / MINUTE_S);
    else if (!isnan(device_l_s))
        printf("%.0f L/min beyond the vent, by the device\n", device_l_s * MINUTE_S);
    else
        puts("unknown");
}

static void print_device(const struct resmed_night *device)
{
    if (!isnan(device->used_s))
        printf("Device's hours  %.1f h in all\n", device->used_s / HOUR_S);
    if (!isnan(device->ahi))
        printf("Device's AHI    %.1f per hour\n", device->ahi);
    else if (device->events_without_flow > 0)
        printf("Device's AHI    unknown, since sessions with no flow file hold %d of its events\n",
               device->events_without_flow);
}

/* One night as lines, and several as a table of those that have readings. */
static void print_oximetry(const struct pap_nights *nights)
{
    static const struct column columns[] = {
        {"night", 0, -10}, {"oximetry_h", 1, 0}, OXIMETRY_COLUMNS, {0}};
    struct table table = {0};
    for (const struct pap_night *night = nights->items; night < nights->items + nights->count;
         night++) {
        const struct oximetry_figures *figures = &night->device.oximetry;
        if (figures->valid_h <= 0)
            continue;
        if (nights->count == 1) {
            oximetry_print(figures, NAN);
            return;
        }
        if (!table.columns) {
            putchar('\n');
            table_init(&table, FORMAT_TEXT, columns);
        }
        table_text(&table, civil_date_text(night->date).text);
        oximetry_put(&table, figures);
    }
    if (table.columns)
        table_finish(&table);
}

void pap_print_summary(const struct pap_results *results)
{
    const struct pap_nights *nights = &results->nights;
    if (nights->count == 0) {
        puts("No breathing was observed.");
        return;
    }
    if (nights->adherence.nights == 1)
        print_night(results, &nights->items[0]);
    else
        print_nights(results);
    if (nights->adherence.nights > 1 || results->source->card)
        print_adherence(&nights->adherence);
    print_missing(results);
    struct pap_report overall = pap_results_overall(results);
    struct resmed_night device = pap_results_device(results);
    if (overall.observed_s > 0)
        print_measures(&overall, nights->by_device > 0);
    print_leak(&overall, &device);
    print_device(&device);
    print_oximetry(nights);
}
