#include "dsp/pap/breath.h"

#include <math.h>

/* The heartbeat moves up to 30 mL through an open airway. */
static const double LEAST_VOLUME_L = 0.04;
/* A smaller share of the usual volume is a swallow or a twitch, and well inside an apnea. */
static const double LEAST_VOLUME_SHARE = 0.15;
/* A slower rise is error in the leak. Taken for inspiration, it would swallow the pause before. */
static const double ONSET_FLOW_L_S = 0.02;
/* Peaks are read from flow smoothed over this long, or noise would add to a shallow breath's. */
static const double CALM_S = 0.08;

void pap_splitter_init(struct pap_splitter *splitter)
{
    *splitter = (struct pap_splitter){.start.time_s = NAN, .trough.time_s = NAN};
}

double pap_breath_duration_s(const struct pap_breath *breath)
{
    return breath->inspiration_s + breath->expiration_s;
}

static struct pap_breath finished_breath(const struct pap_splitter *splitter)
{
    return (struct pap_breath){
        .start_s = splitter->start.time_s,
        .inspiration_s = splitter->peak.time_s - splitter->start.time_s,
        .expiration_s = splitter->trough.time_s - splitter->peak.time_s,
        .excursion_l_s = splitter->most_flow_l_s - splitter->least_flow_l_s,
        /* The mean of in and out, in which most of an error in the leak cancels. */
        .tidal_volume_l =
            splitter->peak.volume_l - (splitter->start.volume_l + splitter->trough.volume_l) / 2,
    };
}

static void follow_inspiration(struct pap_splitter *splitter, struct pap_turn now, double least_l)
{
    if (now.volume_l > splitter->peak.volume_l) {
        splitter->peak = now;
    } else if (now.volume_l < splitter->peak.volume_l - least_l) {
        splitter->inspiring = false;
        splitter->trough = now;
    }
}

bool pap_splitter_push(struct pap_splitter *splitter, const struct pap_tick *tick,
                       double usual_volume_l, struct pap_breath *breath)
{
    splitter->volume_l += tick->flow_l_s * PAP_TICK_S;
    struct pap_turn now = {tick->time_s, splitter->volume_l};
    double least_l = pap_larger(LEAST_VOLUME_L, LEAST_VOLUME_SHARE * usual_volume_l);

    splitter->calm_flow_l_s += (tick->flow_l_s - splitter->calm_flow_l_s) * (PAP_TICK_S / CALM_S);
    splitter->least_flow_l_s = pap_smaller(splitter->least_flow_l_s, splitter->calm_flow_l_s);
    if (splitter->inspiring) {
        splitter->most_flow_l_s = pap_larger(splitter->most_flow_l_s, splitter->calm_flow_l_s);
        follow_inspiration(splitter, now, least_l);
        return false;
    }
    if (tick->flow_l_s < ONSET_FLOW_L_S)
        splitter->trough = now;
    if (now.volume_l < splitter->trough.volume_l + least_l)
        return false;

    /* A signal that opens in mid-inspiration has no trough yet, and so no start. */
    bool finished = !isnan(splitter->start.time_s);
    *breath = finished_breath(splitter);
    splitter->start = splitter->trough;
    splitter->peak = now;
    splitter->most_flow_l_s = splitter->least_flow_l_s = splitter->calm_flow_l_s;
    splitter->inspiring = true;
    return finished;
}
