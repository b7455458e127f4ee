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
    free(results->nights.items);
    free(results->intervals.items);
    free(results->events);
}

static double median_at(const struct pap_reports *reports, size_t offset)
{
    AUTO(free) double *values = memory_new(reports->count, sizeof *values);
    size_t known = 0;
    for (size_t i = 0; i < reports->count; i++) {
        double value;
        memcpy(&value, (const char *)&reports->items[i] + offset, sizeof value);
        if (!isnan(value))
            values[known++] = value;
    }
    return stats_median(values, known);
}

#define MEDIAN_OF(reports, field) median_at(reports, offsetof(struct pap_report, field))

struct pap_report pap_results_overall(const struct pap_results *results)
{
    const struct pap_reports *nights = &results->nights;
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

double pap_results_clock_s(const struct pap_results *results, double time_s)
{
    return results->source->source->origin_s + time_s;
}

bool pap_results_date(const struct pap_results *results, const struct pap_report *night,
                      int32_t *day)
{
    /* Nights are cut between phases, so an end can lie just past noon. */
    double middle_s = pap_results_clock_s(results, (night->start_s + night->end_s) / 2);
    if (isnan(middle_s))
        return false;
    *day = pap_night(middle_s);
    return true;
}

const struct resmed_score *pap_results_score(const struct pap_results *results,
                                             const struct pap_report *night)
{
    const struct pap_source *source = results->source;
    int32_t day;
    if (!pap_results_date(results, night, &day))
        return NULL;
    for (size_t i = 0; i < source->score_count; i++)
        if (source->scores[i].night == day)
            return &source->scores[i];
    return NULL;
}

double pap_index(const struct pap_report *report, int count)
{
    return report->observed_s > 0 ? count * (double)HOUR_S / report->observed_s : NAN;
}
