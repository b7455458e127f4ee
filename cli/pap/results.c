#include "cli/pap/results.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/stats.h"

void pap_results_add_report(struct pap_reports *reports, const struct pap_report *report)
{
    if (report->observed_s == 0)
        return;
    reports->items = memory_grow(reports->items, reports->count, sizeof *report);
    reports->items[reports->count++] = *report;
}

void pap_results_add_event(struct pap_results *results, const struct pap_event *event)
{
    results->events = memory_grow(results->events, results->event_count, sizeof *event);
    results->events[results->event_count++] = *event;
}

void pap_results_finish(struct pap_results *results)
{
    free(results->measured_nights.items);
    free(results->nights.items);
    free(results->intervals.items);
    free(results->events);
}

/* Of the known values in an array, the first of which is at `first`. */
static double median_at(const void *first, size_t count, size_t stride)
{
    AUTO(free) double *values = memory_new(count, sizeof *values);
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        memcpy(&values[known], (const char *)first + i * stride, sizeof *values);
        known += !isnan(values[known]);
    }
    return stats_median(values, known);
}

#define MEDIAN_OF(list, field) \
    ((list)->count ? median_at(&(list)->items->field, (list)->count, sizeof *(list)->items) : NAN)

struct pap_report pap_results_overall(const struct pap_results *results)
{
    const struct pap_reports *nights = &results->measured_nights;
    struct pap_report all = {
        .start_s = nights->count ? nights->items[0].start_s : NAN,
        .end_s = nights->count ? nights->items[nights->count - 1].end_s : NAN,
        .rate_bpm = MEDIAN_OF(nights, rate_bpm),
        .tidal_volume_l = MEDIAN_OF(nights, tidal_volume_l),
        .leak_l_s = MEDIAN_OF(nights, leak_l_s),
        .pressure_cmh2o = MEDIAN_OF(nights, pressure_cmh2o),
        .mean_rate_bpm = MEDIAN_OF(nights, mean_rate_bpm),
        .ie_ratio = MEDIAN_OF(nights, ie_ratio),
        .leak_coefficient = MEDIAN_OF(nights, leak_coefficient),
        .unusual_leak_s = nights->count ? 0 : NAN,
    };
    for (size_t i = 0; i < nights->count; i++) {
        all.observed_s += nights->items[i].observed_s;
        all.apneas += nights->items[i].apneas;
        all.hypopneas += nights->items[i].hypopneas;
        all.unusual_leak_s += nights->items[i].unusual_leak_s;
    }
    return all;
}

struct resmed_night pap_results_device(const struct pap_results *results)
{
    const struct pap_nights *nights = &results->nights;
    struct resmed_night all = {.used_s = NAN, .apneas = NAN, .hypopneas = NAN};
    for (size_t i = 0; i < RESMED_MEDIANS; i++)
        all.medians[i] = MEDIAN_OF(nights, device.medians[i]);
    double scored_s = 0;
    for (const struct pap_night *night = nights->items; night < nights->items + nights->count;
         night++) {
        const struct resmed_night *device = &night->device;
        double used_s = isnan(device->used_s) ? night->used_s : device->used_s;
        if (!isnan(device->used_s))
            all.used_s = fmax(all.used_s, 0) + used_s;
        if (!isnan(device->ahi)) {
            all.ahi += device->ahi * used_s;
            scored_s += used_s;
        } else {
            all.events_without_flow += device->events_without_flow;
        }
    }
    all.ahi = scored_s > 0 && all.events_without_flow == 0 ? all.ahi / scored_s : NAN;
    return all;
}

double pap_index(const struct pap_report *report, double count)
{
    return report->observed_s > 0 ? count * HOUR_S / report->observed_s : NAN;
}
