#include "sim/oxygen_tube.h"

#include <math.h>

#include "base/civil.h"

struct bump_style {
    double least_s, most_s;
    double least_size, most_size;
};

/* These three are sized in usual breaths. */
static const struct bump_style COUGHS = {0.3, 0.7, 2, 10};
static const struct bump_style SYLLABLES = {0.12, 0.35, -0.6, 1};
static const struct bump_style SWINGS = {0.05, 0.2, -12, 12};

/* Sized for an RMS of 1. */
static const struct bump_style BUBBLES = {0.03, 0.12, -2.7, 2.7};

/* Speech is a quick deep breath in, then a phrase of any length. */
static const double SPEECH_INSPIRATION_S = 0.5;
static const double SPEECH_DEPTH = 1.6;
static const double PHRASE_LEAST_S = 1.2;
static const double PHRASE_MOST_S = 7;

/* A demand valve opens just after a breath begins, for a bolus of some tens of mL. */
static const double PULSE_DELAY_S = 0.06;
static const double PULSE_S = 0.3;
static const double PULSE_PA = 400;

/* Behind a kink the pressure climbs to several times its usual level, with this time constant. */
static const double KINK_GAIN = 6;
static const double KINK_S = 0.5;

/* This much tubing holds the flow back as the cannula does, so 15 m give ten times the ripple. */
static const double TUBING_PER_CANNULA_M = 1.65;

/* Smooth, from 0 up to 1 and back as `part` goes from 0 to 1; 0 outside. */
static double bump(double part)
{
    double arch = 4 * part * (1 - part);
    return arch > 0 ? arch * arch : 0;
}

static double bumps_at(struct bumps *bumps, const struct bump_style *style, struct random *random,
                       double time_s)
{
    while (time_s >= bumps->end_s) {
        /* A new train starts now; one that is going on keeps its own time, not the samples'. */
        bumps->start_s = time_s - bumps->end_s > style->most_s ? time_s : bumps->end_s;
        bumps->end_s = bumps->start_s + random_between(random, style->least_s, style->most_s);
        bumps->size = random_between(random, style->least_size, style->most_size);
    }
    return bumps->size * bump((time_s - bumps->start_s) / (bumps->end_s - bumps->start_s));
}

void oxygen_tube_init(struct oxygen_tube *tube, const struct simulator_settings *settings,
                      uint64_t seed)
{
    int clock_s;
    civil_local_day((int64_t)settings->start_s, &clock_s);
    *tube = (struct oxygen_tube){
        .settings = *settings,
        .random = {seed},
        .step_s = 1 / settings->rate_hz,
        .machine_change_s = settings->machine_change_s > 0 ? settings->machine_change_s : INFINITY,
        .refit_s = settings->refit_s > 0 ? settings->refit_s : INFINITY,
        .delayed_pa = NAN,
    };
    oxygen_life_init(&tube->life, settings, random_bits(&tube->random), clock_s);
    oxygen_machine_init(&tube->machine, &settings->machine, random_bits(&tube->random),
                        settings->rate_hz, tube->life.state != THERAPY_OFF);
    patient_init(&tube->patient, &settings->patient, random_bits(&tube->random), clock_s,
                 settings->days * DAY_S);
    tube->breath = patient_breathe(&tube->patient, 0);
    tube->breath.start_s -= random_between(&tube->random, 0, tube->breath.duration_s);
}

static void take_breath(struct oxygen_tube *tube)
{
    struct patient_breath *breath = &tube->breath;
    *breath = patient_breathe(&tube->patient, breath->start_s + breath->duration_s);
    if (tube->life.happening[MISHAP_APNEA])
        breath->depth = 0;
    if (!tube->life.happening[MISHAP_TALK])
        return;
    breath->inspiration_s = SPEECH_INSPIRATION_S;
    breath->duration_s =
        SPEECH_INSPIRATION_S + random_between(&tube->random, PHRASE_LEAST_S, PHRASE_MOST_S);
    breath->depth *= SPEECH_DEPTH;
}

/* Breathing in sucks at the prongs. */
static double nose_pa(struct oxygen_tube *tube, double time_s)
{
    const bool *happening = tube->life.happening;
    double breaths = -patient_flow(&tube->breath, time_s);
    if (happening[MISHAP_TALK] && breaths > 0)
        breaths += bumps_at(&tube->syllables, &SYLLABLES, &tube->random, time_s);
    if (happening[MISHAP_COUGH])
        breaths += bumps_at(&tube->coughs, &COUGHS, &tube->random, time_s);
    return breaths * tube->settings.breath_pa;
}

static double sent_pa(struct oxygen_tube *tube, double time_s)
{
    enum therapy_state state = tube->life.state;
    if (tube->settings.pulse_dose) {
        double part = (time_s - tube->breath.start_s - PULSE_DELAY_S) / PULSE_S;
        return state == THERAPY_IN_USE ? PULSE_PA * bump(part) : 0;
    }
    if (time_s >= tube->machine_change_s) {
        tube->machine_change_s = INFINITY;
        oxygen_machine_change(&tube->machine, &tube->settings.next_machine);
    }
    return oxygen_machine_pa(&tube->machine, state != THERAPY_OFF);
}

/* Of tubing and cannula together, over that of the cannula. */
static double resistance(const struct simulator_settings *settings)
{
    return settings->pulse_dose ? 1 : 1 + settings->tubing_m / TUBING_PER_CANNULA_M;
}

static double supply_pa(struct oxygen_tube *tube, double time_s)
{
    struct simulator_settings *settings = &tube->settings;
    if (time_s >= tube->refit_s) {
        tube->refit_s = INFINITY;
        settings->tubing_m = settings->next_tubing_m;
        settings->humidifier_s = settings->next_humidifier_s;
    }
    tube->sent_pa = tube->is_pinched ? 0 : sent_pa(tube, time_s);
    if (settings->humidifier_s > 0 && fabs(tube->sent_pa - tube->delayed_pa) > 1e-9)
        tube->delayed_pa += (tube->sent_pa - tube->delayed_pa) * tube->step_s /
                            (settings->humidifier_s + tube->step_s);
    else
        tube->delayed_pa = tube->sent_pa;
    return resistance(settings) * tube->delayed_pa;
}

/* A kink lies between tap and nose: it hides the patient, and dams up what the machine sends. */
static double kinked_pa(struct oxygen_tube *tube, double upstream_pa, double downstream_pa)
{
    bool kinked = tube->life.happening[MISHAP_KINK];
    if (!kinked && tube->shut < 1e-9)
        return upstream_pa + downstream_pa;
    tube->shut += (kinked - tube->shut) * tube->step_s / KINK_S;
    double dammed_pa = tube->settings.pulse_dose ? 0 : KINK_GAIN * upstream_pa;
    return tube->shut * dammed_pa + (1 - tube->shut) * (upstream_pa + downstream_pa);
}

double oxygen_tube_pa(struct oxygen_tube *tube, double time_s)
{
    const struct simulator_settings *settings = &tube->settings;
    struct oxygen_life *life = &tube->life;
    if (time_s >= life->next_change_s)
        oxygen_life_advance(life, time_s);
    if (time_s >= tube->breath.start_s + tube->breath.duration_s)
        take_breath(tube);

    double flowing_pa = life->state == THERAPY_IN_USE ? nose_pa(tube, time_s) : 0;
    tube->nose_pa_s = (flowing_pa - tube->nose_pa) / tube->step_s;
    tube->nose_pa = flowing_pa;
    if (settings->disturbances.bubbling_pa > 0 && life->state != THERAPY_OFF)
        flowing_pa += settings->disturbances.bubbling_pa *
                      bumps_at(&tube->bubbles, &BUBBLES, &tube->random, time_s);
    double pressure_pa = kinked_pa(tube, supply_pa(tube, time_s), flowing_pa);
    if (life->happening[MISHAP_KNOCK])
        pressure_pa +=
            settings->breath_pa * bumps_at(&tube->swings, &SWINGS, &tube->random, time_s);
    return pressure_pa;
}

/* While a breath raises the pressure, the tubing fills and the machine's flow gives way a little.
 */
double oxygen_tube_l_min(const struct oxygen_tube *tube)
{
    const struct simulator_settings *settings = &tube->settings;
    double held_pa = settings->flow_sensor.breath_share_s * tube->nose_pa_s / resistance(settings);
    bool flowing = tube->sent_pa > fabs(held_pa);
    return flowing ? (1 - tube->shut) * oxygen_cannula_l_min(tube->sent_pa - held_pa) : 0;
}
