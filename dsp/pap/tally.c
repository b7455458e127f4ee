#include "dsp/pap/tally.h"

#include <math.h>

#include "base/civil.h"
#include "base/units.h"

void pap_tally_init(struct pap_tally *tally, double start_s)
{
    *tally = (struct pap_tally){
        .start_s = start_s,
        .first_observed_s = NAN,
        .last_observed_s = NAN,
    };
    /* Each top is just above any plausible median, which keeps the bins narrow. */
    pap_histogram_init(&tally->rate_bpm, 62.5);
    pap_histogram_init(&tally->volume_l, 2);
    pap_histogram_init(&tally->leak_l_s, 1.5);
    pap_histogram_init(&tally->beta, 0.045);
    pap_histogram_init(&tally->pressure_pa, 35 * PA_PER_CMH2O);
}

void pap_tally_observe(struct pap_tally *tally, double from_s, double to_s)
{
    from_s = fmax(from_s, tally->start_s);
    if (to_s <= from_s)
        return;
    tally->observed_s += to_s - from_s;
    tally->first_observed_s = fmin(tally->first_observed_s, from_s);
    tally->last_observed_s = to_s;
}

void pap_tally_add_tick(struct pap_tally *tally, const struct pap_tick *tick,
                        const struct pap_settings *settings)
{
    pap_histogram_add(&tally->pressure_pa, tick->pressure_pa, PAP_TICK_S);
    if (isnan(tick->beta))
        return;
    double beta = pap_larger(0, tick->beta);
    pap_histogram_add(&tally->beta, beta, PAP_TICK_S);
    pap_histogram_add(&tally->leak_l_s, beta * sqrt(tick->pressure_pa), PAP_TICK_S);
    if (beta < settings->min_leak_coefficient || beta > settings->max_leak_coefficient)
        tally->unusual_leak_s += PAP_TICK_S;
}

void pap_tally_add_breath(struct pap_tally *tally, const struct pap_breath *breath)
{
    double duration_s = pap_breath_duration_s(breath);
    pap_histogram_add(&tally->rate_bpm, MINUTE_S / duration_s, duration_s);
    pap_histogram_add(&tally->volume_l, breath->tidal_volume_l, duration_s);
    tally->breaths++;
    tally->inspiration_s += breath->inspiration_s;
    tally->expiration_s += breath->expiration_s;
}

void pap_tally_add_event(struct pap_tally *tally, const struct pap_event *event)
{
    if (event->kind == PAP_APNEA)
        tally->apneas++;
    else
        tally->hypopneas++;
}

struct pap_report pap_tally_report(const struct pap_tally *tally, double end_s)
{
    double breathing_s = tally->inspiration_s + tally->expiration_s;
    return (struct pap_report){
        .start_s = tally->start_s,
        .end_s = end_s,
        .observed_s = tally->observed_s,
        .apneas = tally->apneas,
        .hypopneas = tally->hypopneas,
        .rate_bpm = pap_histogram_median(&tally->rate_bpm),
        .tidal_volume_l = pap_histogram_median(&tally->volume_l),
        .leak_l_s = pap_histogram_median(&tally->leak_l_s),
        .pressure_cmh2o = pap_histogram_median(&tally->pressure_pa) / PA_PER_CMH2O,
        .mean_rate_bpm = tally->breaths ? MINUTE_S * tally->breaths / breathing_s : NAN,
        .ie_ratio = tally->breaths ? tally->inspiration_s / tally->expiration_s : NAN,
        .leak_coefficient = pap_histogram_median(&tally->beta),
        .unusual_leak_s = tally->beta.total > 0 ? tally->unusual_leak_s : NAN,
    };
}
