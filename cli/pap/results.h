/* What `breathctl pap` found. */
#pragma once

#include "cli/pap/source.h"
#include "dsp/pap/monitor.h"

/* Start with all zero. */
struct pap_reports {
    struct pap_report *items;
    size_t count;
};

/* Set the first three fields, and leave the rest zero. Periods without use are not kept. */
struct pap_results {
    const struct pap_source *source;
    const struct pap_settings *settings;
    double prescribed_h; /* a night */
    struct pap_reports nights, intervals;
    struct pap_event *events;
    size_t event_count;
};

void pap_results_add_report(struct pap_reports *reports, const struct pap_report *report);
void pap_results_add_event(struct pap_results *results, const struct pap_event *event);
void pap_results_finish(struct pap_results *results);

/* All the nights as one: the sums of their counts and times, and the medians of the rest. */
struct pap_report pap_results_overall(const struct pap_results *results);

/* Unix time, or NAN if the source does not say when it began. */
double pap_results_clock_s(const struct pap_results *results, double time_s);

/* False if the source does not say when it began. */
bool pap_results_date(const struct pap_results *results, const struct pap_report *night,
                      int32_t *day);

/* The device's own score for this night, or NULL. */
const struct resmed_score *pap_results_score(const struct pap_results *results,
                                             const struct pap_report *night);

/* So many in the observed time, per hour. */
double pap_index(const struct pap_report *report, int count);
