/*
 * Scores apneas and hypopneas against the patient's own recent breathing.
 *
 * An apnea has no breaths to measure, and volume integrates every error in the leak. So apneas are
 * found in the swing of the flow, its standard deviation over 2 s, which is proportional to tidal
 * volume and blind to an offset. Hypopneas are found in the breaths themselves.
 */
#pragma once

#include <stdbool.h>

#include "dsp/pap/baseline.h"
#include "dsp/pap/boxcar.h"
#include "dsp/pap/breath.h"

/* Stillness for longer than this is a mask put aside; shallow breathing, a new level. */
#define PAP_LONGEST_EVENT_S 100.0

enum pap_event_kind {
    PAP_APNEA,
    PAP_HYPOPNEA,
};

/* "apnea", "hypopnea" */
extern const char *const pap_event_names[];

struct pap_event {
    enum pap_event_kind kind;
    double start_s, end_s;
};

struct pap_scorer {
    struct pap_baseline volume_l, excursion_l_s, swing_l_s;
    struct pap_boxcar smooth, mean, mean_square;
    double now_s;            /* the middle of the smoothing */
    double breath_swing_l_s; /* the largest in the breath under way */
    double still_since_s;    /* NAN while air moves */
    double still_until_s;    /* so far */
    double shallow_since_s;  /* NAN while breaths are of the usual size */
    struct pap_event apnea;  /* the latest */
    bool in_apnea;           /* until a breath shows that the mask was still on */
    bool recovering;         /* from a hypopnea that has been counted */
    bool has_breathed;       /* since the last interruption */
};

void pap_scorer_init(struct pap_scorer *scorer);

/* Forgets any event under way, since nobody saw it end. The baselines stay. */
void pap_scorer_interrupt(struct pap_scorer *scorer);

/* Each returns true, and the event, if it has settled one. */
bool pap_scorer_push_tick(struct pap_scorer *scorer, const struct pap_tick *tick,
                          struct pap_event *event);
bool pap_scorer_push_breath(struct pap_scorer *scorer, const struct pap_breath *breath,
                            struct pap_event *event);

/* Whether an apnea, ended or not, reaches past this time. */
bool pap_scorer_apnea_since(const struct pap_scorer *scorer, double time_s);
