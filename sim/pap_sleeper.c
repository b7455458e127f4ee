#include "sim/pap_sleeper.h"

#include <math.h>

#include "base/civil.h"

static const double SHORTEST_EVENT_S = 12, LONGEST_EVENT_S = 25;
/* Some air gets past a closed airway, and the two kinds stay clear of each other's limits. */
static const double APNEA_DEPTH = 0.04, LEAST_HYPOPNEA_DEPTH = 0.3, MOST_HYPOPNEA_DEPTH = 0.4;
/* The first breath after an event is this much deeper than usual. */
static const double GASP = 0.5;
/* The heart moves a little air too. */
static const double HEARTBEAT_L_S = 0.02, HEARTBEAT_HZ = 1.1;
/* Inspiration at 16 breaths a minute. Faster breathing keeps its flow, and so gets shallower. */
static const double USUAL_INSPIRATION_S = 1.5;

void pap_sleeper_init(struct pap_sleeper *sleeper, const struct simulator_settings *simulator,
                      const struct pap_simulator_settings *settings, double clock_s)
{
    *sleeper = (struct pap_sleeper){
        .settings = *settings,
        .random = {(uint64_t)simulator->seed},
        .event_start_s = NAN,
    };
    patient_init(&sleeper->patient, &simulator->patient, random_bits(&sleeper->random), clock_s,
                 simulator->days * DAY_S);
}

static void begin_event(struct pap_sleeper *sleeper, double time_s)
{
    struct random *random = &sleeper->random;
    double events_per_h = sleeper->settings.apneas_per_h + sleeper->settings.hypopneas_per_h;
    if (events_per_h == 0)
        return;
    bool is_apnea = random_between(random, 0, events_per_h) < sleeper->settings.apneas_per_h;
    sleeper->event_start_s = time_s;
    sleeper->event_end_s = time_s + random_between(random, SHORTEST_EVENT_S, LONGEST_EVENT_S);
    sleeper->event_depth =
        is_apnea ? APNEA_DEPTH : random_between(random, LEAST_HYPOPNEA_DEPTH, MOST_HYPOPNEA_DEPTH);

    /* At random, but never so soon that there is no recovery between two. */
    const double least_wait_s = LONGEST_EVENT_S + 15;
    double spare_s = fmax(HOUR_S / events_per_h - least_wait_s, 0);
    sleeper->next_event_s = time_s + least_wait_s + random_between(random, 0, 2 * spare_s);
}

static void end_event(struct pap_sleeper *sleeper, double time_s)
{
    if (sleeper->on_event)
        sleeper->on_event(sleeper->context, sleeper->event_depth == APNEA_DEPTH,
                          sleeper->event_start_s, time_s);
    sleeper->event_start_s = NAN;
    sleeper->gasp = GASP;
}

static void begin_breath(struct pap_sleeper *sleeper, double time_s, bool asleep)
{
    if (!isnan(sleeper->event_start_s) && time_s >= sleeper->event_end_s)
        end_event(sleeper, time_s);
    else if (isnan(sleeper->event_start_s) && asleep && time_s >= sleeper->next_event_s)
        begin_event(sleeper, time_s);

    /* An inspiration's mean flow is two thirds of its peak. */
    double peak_l_s = 1.5 * sleeper->settings.tidal_volume_l / USUAL_INSPIRATION_S;
    double depth = isnan(sleeper->event_start_s) ? 1 + sleeper->gasp : sleeper->event_depth;
    sleeper->breath = patient_breathe(&sleeper->patient, time_s);
    sleeper->breath.depth *= depth * peak_l_s;
    sleeper->gasp = sleeper->gasp > 0.1 ? sleeper->gasp / 2 : 0;
}

double pap_sleeper_flow_l_s(struct pap_sleeper *sleeper, double time_s, bool asleep)
{
    /* A breath follows on from the last, unless the mask has been off since. */
    double end_s = sleeper->breath.start_s + sleeper->breath.duration_s;
    if (time_s >= end_s)
        begin_breath(sleeper, time_s - end_s < 0.5 ? end_s : time_s, asleep);
    return patient_flow(&sleeper->breath, time_s) +
           HEARTBEAT_L_S * sin(2 * M_PI * HEARTBEAT_HZ * time_s);
}

bool pap_sleeper_is_inspiring(const struct pap_sleeper *sleeper, double time_s)
{
    bool in_apnea = !isnan(sleeper->event_start_s) && sleeper->event_depth == APNEA_DEPTH;
    return !in_apnea && time_s < sleeper->breath.start_s + sleeper->breath.inspiration_s;
}
