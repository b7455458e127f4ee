/* Adds up one interval, or one night, into a report. Medians are over observed time. */
#pragma once

#include "base/records.h"
#include "base/settings/pap.h"
#include "dsp/pap/breath.h"
#include "dsp/pap/events.h"
#include "dsp/pap/histogram.h"

struct pap_tally {
    double start_s;
    double observed_s, first_observed_s, last_observed_s; /* the last two are NAN until then */
    int apneas, hypopneas, breaths;
    double inspiration_s, expiration_s; /* of those breaths together */
    double unusual_leak_s;
    struct pap_histogram rate_bpm, volume_l, leak_l_s, beta, pressure_pa;
};

void pap_tally_init(struct pap_tally *tally, double start_s);

/* Whatever part of the stretch lies before the tally's start is left out. */
void pap_tally_observe(struct pap_tally *tally, double from_s, double to_s);

void pap_tally_add_tick(struct pap_tally *tally, const struct pap_tick *tick,
                        const struct pap_settings *settings);
void pap_tally_add_breath(struct pap_tally *tally, const struct pap_breath *breath);
void pap_tally_add_event(struct pap_tally *tally, const struct pap_event *event);

struct pap_report pap_tally_report(const struct pap_tally *tally, double end_s);
