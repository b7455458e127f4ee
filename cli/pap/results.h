/* What `breathctl pap` found. */
#pragma once

#include "cli/pap/nights.h"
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
    struct pap_reports measured_nights, intervals;
    struct pap_nights nights; /* once the source has ended */
    struct pap_event *events;
    size_t event_count;
};

void pap_results_add_report(struct pap_reports *reports, const struct pap_report *report);
void pap_results_add_event(struct pap_results *results, const struct pap_event *event);
void pap_results_finish(struct pap_results *results);

/* The measured nights as one: the sums of their counts and times, and the medians of the rest. */
struct pap_report pap_results_overall(const struct pap_results *results);

/*
 * The same for the device's own figures. Its AHI is weighted by the time of use, and is unknown if
 * it would leave out `events_without_flow`.
 */
struct resmed_night pap_results_device(const struct pap_results *results);

/* So many in the observed time, per hour. */
double pap_index(const struct pap_report *report, double count);
