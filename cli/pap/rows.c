#include "cli/pap/rows.h"

#include <math.h>

#include "base/civil.h"
#include "cli/oximetry/figures.h"
#include "uplink/json.h"
#include "uplink/message/pap.h"

const char *const pap_list_names[] = {"nights", "intervals", "events", "breaths", "phases", NULL};

/* clang-format off */
#define REPORT_COLUMNS \
    {"observed_h", 3, 0}, {"ahi", 2, 6}, {"apnea_index", 2, 0}, {"hypopnea_index", 2, 0}, \
    {"apneas", 0, 0}, {"hypopneas", 0, 0}, {"rate_bpm", 2, 0}, {"mean_rate_bpm", 2, 0}, \
    {"tidal_volume_l", 3, 0}, {"ie_ratio", 2, 0}, {"pressure_cmh2o", 1, 0}, {"leak_l_s", 4, 0}, \
    {"leak_coefficient", 5, 0}, {"unusual_leak_s", 0, 0}
#define SPAN_COLUMNS {"start_s", 1, 10}, {"end_s", 1, 10}
#define DEVICE_COLUMNS {"device_h", 3, 0}, {"device_ahi", 2, 0}, {"device_leak_l_s", 3, 0}
/* clang-format on */

static const struct column overall_columns[] = {REPORT_COLUMNS, DEVICE_COLUMNS, {0}};
static const struct column night_columns[] = {
    {"night", 0, -10},
    {"start_time", 0, -25},
    SPAN_COLUMNS,
    REPORT_COLUMNS,
    {"unobserved_percent", 1, 0},
    {"prescription_percent", 0, 0},
    {"device_apneas", 0, 0},
    {"device_hypopneas", 0, 0},
    DEVICE_COLUMNS,
    {"used_h", 3, 0},
    {"source", 0, -6},
    {"oximetry_h", 3, 0},
    OXIMETRY_COLUMNS,
    {0},
};
static const struct column interval_columns[] = {
    {"start_time", 0, -25}, SPAN_COLUMNS, REPORT_COLUMNS, {"unobserved_percent", 1, 0}, {0},
};
static const struct column event_columns[] = {
    {"kind", 0, -8},
    {"start_time", 0, -25},
    SPAN_COLUMNS,
    {0},
};
static const struct column breath_columns[] = {
    {"start_s", 2, 10},     {"duration_s", 2, 0},     {"inspiration_s", 2, 0},
    {"expiration_s", 2, 0}, {"tidal_volume_l", 3, 0}, {0},
};
static const struct column phase_columns[] = {
    {"start_s", 0, 10}, {"rate_bpm", 2, 0}, {"state", 0, -8},
    {"quality", 2, 0},  {"reason", 0, -15}, {0},
};

const struct column *pap_list_columns(enum pap_list list)
{
    static const struct column *const columns[] = {night_columns, interval_columns, event_columns,
                                                   breath_columns, phase_columns};
    return columns[list];
}

static void put_span(struct table *row, const struct pap_results *results, double start_s,
                     double end_s)
{
    double clock_s = pap_source_clock_s(results->source, start_s);
    table_text(row, isnan(clock_s) ? NULL : civil_time_text((int64_t)clock_s).text);
    table_number(row, start_s);
    table_number(row, end_s);
}

/* `stand_in` is NULL, or the device's figures for a night without flow. */
static void put_report(struct table *row, const struct pap_report *report,
                       const struct resmed_night *stand_in)
{
    double apneas = stand_in ? stand_in->apneas : report->apneas;
    double hypopneas = stand_in ? stand_in->hypopneas : report->hypopneas;
    const double numbers[] = {
        report->observed_s / HOUR_S,
        stand_in ? stand_in->ahi : pap_index(report, apneas + hypopneas),
        pap_index(report, apneas),
        pap_index(report, hypopneas),
        apneas,
        hypopneas,
        report->rate_bpm,
        report->mean_rate_bpm,
        report->tidal_volume_l,
        report->ie_ratio,
        report->pressure_cmh2o,
        report->leak_l_s,
        report->leak_coefficient,
        report->unusual_leak_s,
    };
    _Static_assert(COUNT_OF(numbers) == COUNT_OF(((struct column[]){REPORT_COLUMNS})),
                   "a number for each column");
    table_numbers(row, numbers, COUNT_OF(numbers));
}

static void put_period(struct table *row, const struct pap_results *results,
                       const struct pap_report *report, const struct resmed_night *stand_in)
{
    double share = report->observed_s / (report->end_s - report->start_s);
    put_span(row, results, report->start_s, report->end_s);
    put_report(row, report, stand_in);
    table_number(row, share > 1 ? 0 : 100 * (1 - share));
}

static void put_device(struct table *row, const struct resmed_night *device)
{
    table_number(row, device->used_s / HOUR_S);
    table_number(row, device->ahi);
    table_number(row, device->medians[RESMED_LEAK_L_S]);
}

static void put_night(struct table *row, const struct pap_results *results,
                      const struct pap_night *night)
{
    table_text(row, results->nights.dated ? civil_date_text(night->date).text : NULL);
    put_period(row, results, &night->report, night->basis == PAP_BY_DEVICE ? &night->device : NULL);
    table_number(row, 100 * night->used_s / HOUR_S / results->prescribed_h);
    table_number(row, night->device.apneas);
    table_number(row, night->device.hypopneas);
    put_device(row, &night->device);
    table_number(row, night->used_s / HOUR_S);
    table_text(row, pap_basis_names[night->basis]);
    oximetry_put(row, &night->device.oximetry);
}

/* False past the end of the list. */
static bool put_item(struct table *row, const struct pap_results *results, enum pap_list list,
                     size_t i)
{
    if (list == PAP_LIST_NIGHTS && i < results->nights.count) {
        put_night(row, results, &results->nights.items[i]);
    } else if (list == PAP_LIST_INTERVALS && i < results->intervals.count) {
        put_period(row, results, &results->intervals.items[i], NULL);
    } else if (list == PAP_LIST_EVENTS && i < results->event_count) {
        const struct pap_event *event = &results->events[i];
        table_text(row, pap_event_names[event->kind]);
        put_span(row, results, event->start_s, event->end_s);
    } else {
        return false;
    }
    return true;
}

void pap_print_rows(struct table *table, enum pap_list list, const struct pap_results *results)
{
    for (size_t i = 0; put_item(table, results, list, i);)
        i++;
}

/* An item at a time: as one tree, a card of many months would take far more than the analysis. */
static void print_json_list(const struct pap_results *results, enum pap_list list)
{
    printf("  \"%s\": [", pap_list_names[list]);
    for (size_t i = 0;; i++) {
        json_auto_t *object = json_object();
        struct table row = table_into(object, pap_list_columns(list));
        if (!put_item(&row, results, list, i)) {
            fputs(i ? "\n  ]" : "]", stdout);
            return;
        }
        fputs(i ? ",\n    " : "\n    ", stdout);
        json_dumpf(object, stdout, JSON_DIGITS);
    }
}

void pap_print_json(const struct pap_results *results)
{
    const struct resmed_card *card = results->source->card;
    json_auto_t *summary =
        json_pack("{s:s, s:i}", "inputs", pap_inputs_names[results->settings->inputs],
                  "damaged_files", card ? resmed_left_out(card) : 0);
    struct pap_report overall = pap_results_overall(results);
    struct resmed_night device = pap_results_device(results);
    struct table row = table_into(summary, overall_columns);
    put_report(&row, &overall, NULL);
    put_device(&row, &device);
    const struct pap_nights *nights = &results->nights;
    json_put(summary, "adherence",
             nights->dated ? json_adherence(&nights->adherence) : json_null());
    puts("{");
    const char *key;
    json_t *value;
    json_object_foreach(summary, key, value) {
        printf("  \"%s\": ", key);
        json_dumpf(value, stdout, JSON_ENCODE_ANY | JSON_DIGITS);
        puts(",");
    }
    for (enum pap_list list = PAP_LIST_NIGHTS; list <= PAP_LIST_EVENTS; list++) {
        print_json_list(results, list);
        puts(list < PAP_LIST_EVENTS ? "," : "\n}");
    }
}

void pap_print_breath(struct table *table, const struct pap_breath *breath)
{
    table_number(table, breath->start_s);
    table_number(table, pap_breath_duration_s(breath));
    table_number(table, breath->inspiration_s);
    table_number(table, breath->expiration_s);
    table_number(table, breath->tidal_volume_l);
}

void pap_print_phase(struct table *table, const struct phase *phase)
{
    table_number(table, phase->start_s);
    table_number(table, phase->rate_bpm);
    table_text(table, therapy_state_names[phase->state]);
    table_number(table, phase->quality);
    table_text(table, phase_reason_name(phase->reason));
}
