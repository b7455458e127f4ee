#include "dsp/pap/window.h"

#include <math.h>

#include "base/civil.h"

static const double LOWEST_RATE_BPM = 4, HIGHEST_RATE_BPM = 60;
/* Sleeping breaths vary in length by about 10%. Past 30%, some were missed or were not breaths. */
static const double LEAST_QUALITY = 0.7;

void pap_window_add_breath(struct pap_window *window, const struct pap_breath *breath)
{
    double duration_s = pap_breath_duration_s(breath);
    window->breaths++;
    window->duration_sum_s += duration_s;
    window->duration_square_sum_s2 += duration_s * duration_s;
}

static enum therapy_state state_of(const struct pap_window *window)
{
    const int *ticks = window->ticks;
    int half = PAP_PHASE_S * PAP_TICK_HZ / 2;
    if (ticks[THERAPY_IN_USE] >= half)
        return THERAPY_IN_USE;
    if (ticks[THERAPY_OFF] + ticks[THERAPY_IDLE] + ticks[THERAPY_IN_USE] < half)
        return THERAPY_UNUSABLE;
    return ticks[THERAPY_OFF] > ticks[THERAPY_IDLE] ? THERAPY_OFF : THERAPY_IDLE;
}

/* Returns why there is no rate, or REASON_NONE. */
static enum phase_reason measure(const struct pap_window *window, struct phase *phase)
{
    if (window->breaths < 2 || window->duration_sum_s < PAP_PHASE_S / 2.0)
        return REASON_TOO_FEW_BREATHS;
    double mean_s = window->duration_sum_s / window->breaths;
    double variance_s2 = window->duration_square_sum_s2 / window->breaths - mean_s * mean_s;
    phase->quality = fmax(1 - sqrt(fmax(variance_s2, 0)) / mean_s, 0);
    if (phase->quality < LEAST_QUALITY)
        return REASON_IRREGULAR;
    double rate_bpm = MINUTE_S / mean_s;
    if (round(rate_bpm) < LOWEST_RATE_BPM || round(rate_bpm) > HIGHEST_RATE_BPM)
        return REASON_OUT_OF_RANGE;
    phase->rate_bpm = rate_bpm;
    return REASON_NONE;
}

struct phase pap_window_phase(const struct pap_window *window, bool had_apnea)
{
    struct phase phase = {
        .start_s = window->start_s,
        .duration_s = PAP_PHASE_S,
        .state = state_of(window),
        .rate_bpm = NAN,
        .heart_rate_bpm = NAN,
    };
    if (phase.state == THERAPY_UNUSABLE)
        phase.reason = window->fault ? window->fault : REASON_GAP;
    else if (phase.state != THERAPY_IN_USE)
        phase.reason = REASON_NO_BREATHING;
    else
        phase.reason = had_apnea ? REASON_APNEA : measure(window, &phase);
    return phase;
}
