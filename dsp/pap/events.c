#include "dsp/pap/events.h"

#include <math.h>

const char *const pap_event_names[] = {"apnea", "hypopnea"};

/* Both kinds of event last this long, by definition. */
static const double SHORTEST_EVENT_S = 10;
/* Down by more than 75%. */
static const double APNEA_SHARE = 0.25;
/* An apnea's ends are set lower, or the tails of the breaths either side would lengthen it. */
static const double STILL_SHARE = 0.14;
/* Down by more than 50%. */
static const double HYPOPNEA_SHARE = 0.5;
/* A breath that only just passes that limit does not make two hypopneas of one. */
static const double RECOVERY_SHARE = 0.7;

enum {
    /* 0.6 s takes out the 4 Hz probe that devices send into an apnea, and half the heartbeat. */
    SMOOTH_TICKS = 15,
    /* Half a breath: long enough to see one, short enough to place an apnea's ends. */
    SWING_TICKS = 2 * PAP_TICK_HZ,
};

void pap_scorer_init(struct pap_scorer *scorer)
{
    pap_baseline_init(&scorer->volume_l);
    pap_baseline_init(&scorer->excursion_l_s);
    pap_baseline_init(&scorer->swing_l_s);
    pap_boxcar_init(&scorer->smooth, SMOOTH_TICKS);
    pap_boxcar_init(&scorer->mean, SWING_TICKS);
    pap_boxcar_init(&scorer->mean_square, SWING_TICKS);
    scorer->now_s = NAN;
    scorer->apnea = (struct pap_event){PAP_APNEA, -INFINITY, -INFINITY};
    pap_scorer_interrupt(scorer);
}

void pap_scorer_interrupt(struct pap_scorer *scorer)
{
    scorer->breath_swing_l_s = 0;
    scorer->still_since_s = scorer->still_until_s = NAN;
    scorer->shallow_since_s = NAN;
    scorer->in_apnea = false;
    scorer->recovering = false;
    scorer->has_breathed = false;
}

static bool lasts_as_an_event(double start_s, double end_s)
{
    return end_s - start_s >= SHORTEST_EVENT_S && end_s - start_s <= PAP_LONGEST_EVENT_S;
}

static double measure_swing_l_s(struct pap_scorer *scorer, double flow_l_s)
{
    double smooth = pap_boxcar_push(&scorer->smooth, flow_l_s);
    double mean = pap_boxcar_push(&scorer->mean, smooth);
    double mean_square = pap_boxcar_push(&scorer->mean_square, smooth * smooth);
    return sqrt(pap_larger(0, mean_square - mean * mean));
}

static bool release_apnea(struct pap_scorer *scorer, struct pap_event *event)
{
    bool was_apnea = scorer->in_apnea;
    *event = scorer->apnea;
    scorer->in_apnea = false;
    return was_apnea;
}

static bool end_stillness(struct pap_scorer *scorer, struct pap_event *event)
{
    double start_s = scorer->still_since_s;
    scorer->still_since_s = NAN;
    /* A flicker in the swing is not a breath, and does not make two apneas of one. */
    if (start_s < scorer->apnea.end_s && scorer->in_apnea) {
        scorer->apnea.end_s = scorer->still_until_s;
        return false;
    }
    if (!lasts_as_an_event(start_s, scorer->still_until_s))
        return false;

    bool released = release_apnea(scorer, event);
    scorer->apnea = (struct pap_event){PAP_APNEA, start_s, scorer->still_until_s};
    scorer->in_apnea = true;
    return released;
}

bool pap_scorer_push_tick(struct pap_scorer *scorer, const struct pap_tick *tick,
                          struct pap_event *event)
{
    double swing_l_s = measure_swing_l_s(scorer, tick->flow_l_s);
    scorer->breath_swing_l_s = pap_larger(scorer->breath_swing_l_s, swing_l_s);
    scorer->now_s = tick->time_s - SMOOTH_TICKS * PAP_TICK_S / 2;

    double usual_l_s = scorer->swing_l_s.usual;
    if (scorer->has_breathed && swing_l_s < STILL_SHARE * usual_l_s) {
        if (isnan(scorer->still_since_s))
            scorer->still_since_s = scorer->now_s - SWING_TICKS * PAP_TICK_S;
        scorer->still_until_s = scorer->now_s + PAP_TICK_S;
        return false;
    }
    return !isnan(scorer->still_since_s) && swing_l_s >= APNEA_SHARE * usual_l_s &&
           end_stillness(scorer, event);
}

bool pap_scorer_apnea_since(const struct pap_scorer *scorer, double time_s)
{
    return scorer->apnea.end_s > time_s ||
           scorer->still_until_s - scorer->still_since_s >= SHORTEST_EVENT_S;
}

static void learn(struct pap_scorer *scorer, const struct pap_breath *breath)
{
    pap_baseline_add(&scorer->volume_l, breath->tidal_volume_l);
    pap_baseline_add(&scorer->excursion_l_s, breath->excursion_l_s);
    pap_baseline_add(&scorer->swing_l_s, scorer->breath_swing_l_s);
}

/* Quick breaths are small too, but with the usual flow they move the usual air. */
static bool is_shallow(const struct pap_scorer *scorer, const struct pap_breath *breath)
{
    return breath->tidal_volume_l < HYPOPNEA_SHARE * scorer->volume_l.usual &&
           breath->excursion_l_s < HYPOPNEA_SHARE * scorer->excursion_l_s.usual;
}

static bool ends_hypopnea(struct pap_scorer *scorer, const struct pap_breath *breath,
                          struct pap_event *event)
{
    if (is_shallow(scorer, breath)) {
        if (isnan(scorer->shallow_since_s))
            scorer->shallow_since_s = breath->start_s;
        /* Events must not lower the baseline, however many there are; a lasting change must. */
        if (breath->start_s - scorer->shallow_since_s > PAP_LONGEST_EVENT_S)
            learn(scorer, breath);
        return false;
    }
    *event = (struct pap_event){PAP_HYPOPNEA, scorer->shallow_since_s, breath->start_s};
    scorer->shallow_since_s = NAN;
    /* Shallow breaths that lead into an apnea, or out of one, belong to it. */
    bool counts = lasts_as_an_event(event->start_s, event->end_s) && !scorer->recovering &&
                  !pap_scorer_apnea_since(scorer, event->start_s - SWING_TICKS * PAP_TICK_S);
    scorer->recovering = (scorer->recovering || counts) &&
                         breath->tidal_volume_l < RECOVERY_SHARE * scorer->volume_l.usual;
    learn(scorer, breath);
    return counts;
}

bool pap_scorer_push_breath(struct pap_scorer *scorer, const struct pap_breath *breath,
                            struct pap_event *event)
{
    bool hypopnea = ends_hypopnea(scorer, breath, event);
    scorer->breath_swing_l_s = 0;
    scorer->has_breathed = true;
    return hypopnea || (breath->start_s > scorer->apnea.start_s && release_apnea(scorer, event));
}
