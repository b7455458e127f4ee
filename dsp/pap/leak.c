#include "dsp/pap/leak.h"

#include <math.h>

/* Half the window: about four breaths. Longer would follow a slipped seal too slowly. */
enum {
    HALF_WINDOW_TICKS = PAP_BOXCAR_MAX
};

void pap_leak_init(struct pap_leak *leak)
{
    for (size_t i = 0; i < 2; i++) {
        pap_boxcar_init(&leak->flow[i], HALF_WINDOW_TICKS);
        pap_boxcar_init(&leak->root[i], HALF_WINDOW_TICKS);
    }
    leak->waiting = 0;
    leak->age = 0;
}

static double triangular_mean(struct pap_boxcar stages[2], double value)
{
    return pap_boxcar_push(&stages[1], pap_boxcar_push(&stages[0], value));
}

/* Beyond either end of the signal both means see zeros, so their ratio stays right. */
static bool advance(struct pap_leak *leak, double flow_l_s, double root, struct pap_tick *tick)
{
    double beta = triangular_mean(leak->flow, flow_l_s) / triangular_mean(leak->root, root);
    if (leak->age < HALF_WINDOW_TICKS - 1) {
        leak->age++;
        return false;
    }
    double centre_root = pap_boxcar_oldest(&leak->root[0]);
    *tick = (struct pap_tick){
        .time_s = leak->next_s,
        .flow_l_s = pap_boxcar_oldest(&leak->flow[0]) - beta * centre_root,
        .pressure_pa = centre_root * centre_root,
        .beta = beta,
    };
    leak->next_s += PAP_TICK_S;
    leak->waiting--;
    return true;
}

bool pap_leak_push(struct pap_leak *leak, struct pap_tick *tick)
{
    leak->next_s = tick->time_s - (double)leak->waiting * PAP_TICK_S;
    leak->waiting++;
    return advance(leak, tick->flow_l_s, sqrt(pap_larger(0, tick->pressure_pa)), tick);
}

bool pap_leak_drain(struct pap_leak *leak, struct pap_tick *tick)
{
    while (leak->waiting > 0)
        if (advance(leak, 0, 0, tick))
            return true;
    return false;
}
